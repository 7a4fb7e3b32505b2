// What /page/state and /page/ladder send. Times are milliseconds since 1970, by the daemon's clock.

interface Incident {
  kind: "emergency" | "alert" | "imminent_peril";
  user: string;
  radio?: number;
  name: string;
  adapter: string;
  group?: string;
  group_name?: string;
  talkgroup?: number;
  other: string;
  position?: [number, number];
  since: number;
  delivered: boolean;
}

/** What is at rest is left out. */
interface Group {
  id: string;
  name?: string;
  adapter: string;
  talkgroup: number;
  call?: true;
  emergency?: string;
  imminent_peril?: string;
  alerts?: number;
  undelivered?: number;
  talker?: string;
}

interface PrivateCall {
  state: string;
  priority: string;
  adapter: string;
  radio: number;
  user: string;
}

interface Link {
  name: string;
  state: string;
  address?: string;
  detail: string;
}

interface Entry {
  time: number;
  severity: string;
  text: string;
  group?: string;
  radio?: number;
}

type Direction = "to_mcptt" | "to_radio";

interface Access {
  time: number;
  ms: number;
  direction: Direction;
}

interface Spread {
  direction: Direction;
  bounds: number[];
  counts: number[];
}

interface State {
  edition: string;
  time: number;
  domain: string;
  draining: boolean;
  faults: string[];
  incidents: Incident[];
  groups: Group[];
  names: Record<string, string>;
  private_calls: PrivateCall[];
  peers: Link[];
  adapters: Link[];
  timeline: Entry[];
  access: Access[];
  spreads: Spread[];
}

interface Step {
  /** RFC 3339. */
  time: string;
  layer: string;
  from: string;
  to: string;
  text: string;
}
