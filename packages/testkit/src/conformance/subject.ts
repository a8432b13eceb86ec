import type { Kind, Origin, Point, Tags, Transport } from '@marquise/types';

/** A transport and its destination. One destination serves all checks, one after another: each uses tags of its own. */
export interface TransportSubject {
  /** Makes a new transport to the destination. The suite closes it. */
  open(): Transport | Promise<Transport>;
  /**
   * The points that the destination has, in any order. Those whose tags do not include `match` may be left out.
   * Without this, they are read through the transport's `openReader`, which is then checked too.
   */
  received?(origin: Origin, match: Tags): Iterable<Point> | Promise<Iterable<Point>>;
  /** Takes the destination away, and brings it back at the same place with its points. */
  readonly outage?: { begin(): unknown; end(): unknown };
  /** Credentials that `open` uses. They must not show in the destination or in an error. */
  readonly secrets?: readonly string[];
  /** The kinds that it must take. It has to refuse the others, or keep them. Default: all. */
  readonly kinds?: readonly Kind[];
  /** Whether it must also take extreme values, extreme times and awkward tags. Otherwise it may refuse those. */
  readonly refusesNothing?: boolean;
  /** For a destination that rounds or renames: the point as it comes back, or `undefined` to leave it out of the checks. */
  asStored?(point: Point): Point | undefined;
  /** For a destination that keeps both points of one series and time, as a log does. */
  readonly keepsRepeats?: boolean;
  /** For a transport whose URL alone says where points go. */
  readonly ignoresOrigin?: boolean;
  /** How long points may take to show after `send` has resolved. Default 0. */
  readonly visibleWithinMs?: number;
  /** How long any one call may take. Default 30000. */
  readonly timeoutMs?: number;
}
