// A link names the post-collision population that arrives at a site: mirror << 31 | site << 5 | direction.

@inline export function linkTo(site: i32, direction: i32, mirror: bool): i32 {
  return (<i32>mirror << 31) | (site << 5) | direction;
}

/** The byte offset of the source site in a field of four f64 a site. */
@inline export function linkOffset(link: i32): usize { return <usize>(link & 0x7fffffe0); }
@inline export function linkSite(link: i32): i32 { return (link & 0x7fffffe0) >> 5; }
@inline export function linkDirection(link: i32): i32 { return link & 31; }

/** Whether the link crosses a pressure face, where the population arrives negated. */
@inline export function isMirror(link: i32): bool { return link < 0; }

/** 2 · direction + mirror: the index into tables of coefficients. */
@inline export function linkKind(link: i32): usize { return <usize>(rotl<i32>(link, 1) & 63); }
