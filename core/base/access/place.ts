/** Where a picture is asked for and shown. A channel whose restriction is unknown is not age-restricted. */
export type Place =
  | { surface: 'admin'; safeOnly?: boolean }
  | {
      surface: 'discord';
      guildId: string | null;
      channelId: string;
      /** Of a thread. */
      parentId?: string;
      ageRestricted: boolean;
    };

export function allowsAdult(place: Place, switches: { instanceAllows: boolean; guildAllows: boolean }): boolean {
  if (!switches.instanceAllows) return false;
  if (place.surface === 'admin') return !place.safeOnly;
  // A direct message has no server admin who could have switched it on.
  return place.guildId !== null && place.ageRestricted && switches.guildAllows;
}
