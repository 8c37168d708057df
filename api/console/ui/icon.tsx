import type { VNode } from 'preact';

const PATHS = {
  home: 'M4 21V10a7 7 0 0 1 7-7h2a7 7 0 0 1 7 7v11zM12 3c0 6-3 10-8 12M12 3c0 6 3 10 8 12',
  library: 'M5 4h14v8a7 8 0 0 1-14 0zM8.5 10h1M14.5 10h1M9 14.5c2 2 4 2 6 0',
  spark: 'M10 5l2 6 6 2-6 2-2 6-2-6-6-2 6-2zM19 3v5M16.5 5.5h5',
  image: 'M3 5h18v14H3zM3 16l5-5 5 5 3-3 5 5M16 9h.01',
  cube: 'M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
  flow: 'M3 4h6v5H3zM15 15h6v5h-6zM9 6.5c6 0 0 11 6 11',
  scroll: 'M6 3h12v18l-3-2-3 2-3-2-3 2zM9 8h6M9 12h6',
  clock: 'M12 3a9 9 0 1 0 .01 0zM12 7v5l3 2',
  sliders: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 4v6M9 14v6',
  key: 'M8 11a4.5 4.5 0 1 0 .01 0zM11.5 12.5 20 4M16 8l3 3',
  list: 'M4 6l1.5 1.5L8 5M4 13l1.5 1.5L8 12M12 6h8M12 13h8M12 19h8M5 19h2',
  shield: 'M12 3l8 3v6c0 5-4 8-8 9-4-1-8-4-8-9V6z',
  menu: 'M4 7h16M4 12h16M4 17h16',
  close: 'M6 6l12 12M18 6 6 18',
  check: 'M5 13l4 4L19 7',
  plus: 'M12 5v14M5 12h14',
  search: 'M11 4a7 7 0 1 0 .01 0zM16 16l5 5',
  trash: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  edit: 'M4 20l1-5L16 4l4 4L9 19zM14 6l4 4',
  play: 'M7 4l13 8-13 8z',
  pause: 'M8 5v14M16 5v14',
  refresh: 'M20 12a8 8 0 1 1-3-6.2M18 2v5h-5',
  download: 'M12 4v11M7 11l5 5 5-5M4 20h16',
  upload: 'M12 16V5M7 9l5-5 5 5M4 20h16',
  left: 'M15 5l-7 7 7 7',
  right: 'M9 5l7 7-7 7',
  warning: 'M12 3l10 18H2zM12 10v5M12 18h.01',
  theme: 'M12 3a9 9 0 1 0 .01 0zM12 3v18M12 8l5-3M12 13l8-5M12 18l9-5',
  exit: 'M10 4H4v16h6M9 12h12M17 8l4 4-4 4',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
