import { expect, test } from 'vitest';
import { isAllowedHost, isPublicAddress } from '../../../../core/base/net/addresses.js';

// These only classify text. Nothing here opens a connection.

test.each([
  ...['0.0.0.0', '10.1.2.3', '100.64.0.1', '127.9.9.9', '169.254.1.1', '172.31.0.1', '192.168.0.1', '198.18.0.1'],
  ...['224.0.0.1', '255.255.255.255', '::', '::1', 'fe80::1', 'fe80::1%eth0', 'fd00::1', 'fec0::1', 'ff02::1'],
  ...['::ffff:10.0.0.1', '::ffff:93.0.0.1', '::7f00:1', '64:ff9b::a00:1', '2002:a00:1::', '2001::1', '', 'a.test'],
])('"%s" is not public', (address) => {
  expect(isPublicAddress(address)).toBe(false);
});

test.each(['93.0.0.1', '172.32.0.1', '2a00::1', '64:ff9b::5d00:1'])('%s is public', (address) => {
  expect(isPublicAddress(address)).toBe(true);
});

test.each([
  ['NAS.test', 'http://nas.test.:81/a', true],
  ['http://nas.test/pictures', 'https://nas.test', true],
  ['nas.test:80', 'http://nas.test', true],
  ['nas.test:80', 'http://nas.test:81', false],
  ['::1', 'http://[::1]:81', true],
  ['[::1]:82', 'http://[::1]:81', false],
  ['nas.test', 'http://other.nas.test', false],
  ['nas.test', 'http://nas.test@other.test', false],
  ['', 'http://nas.test', false],
])('allowing "%s" for %s gives %s', (entry, url, expected) => {
  expect(isAllowedHost(new URL(url), [entry])).toBe(expected);
});
