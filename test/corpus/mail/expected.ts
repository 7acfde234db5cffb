/** The right answers of stalwartlabs/mail-parser, in our shapes. */

export function addressesIn(expected): object[] {
  const groups = expected?.Group ?? [{ addresses: expected?.List ?? [] }];
  return groups.flatMap(({ name: group, addresses }) =>
    addresses.map(({ name, address }) => ({
      ...(name && { name }),
      address: address ?? '',
      ...(group && { group }),
    })),
  );
}

export function timeIn(expected): string | null {
  if (!expected) return null;
  const { year, month, day, hour, minute, second, tz_before_gmt: west, tz_hour, tz_minute } = expected;
  const offset = (west ? -1 : 1) * (tz_hour * 60 + tz_minute);
  return new Date(Date.UTC(year, month - 1, day, hour, minute - offset, second)).toISOString();
}
