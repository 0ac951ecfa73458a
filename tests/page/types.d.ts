// The types that the page's JSDoc names: first the API's, as in its OpenAPI file, then the page's own.

type State = "ok" | "busy" | "warning" | "fault" | "unknown";

interface Device {
  name: string;
  role: "view" | "operate";
}

interface Site {
  name: string;
  has_schedule: boolean;
  is_simulated: boolean;
  walls: Wall[];
}

interface Wall {
  name: string;
  state: State;
  headline: string;
  text: string;
  power: "on" | "off" | "mixed" | "unknown";
  scene: string | null;
  scenes: string[];
  dark_scenes: string[];
  has_level: boolean;
  has_volume: boolean;
  level: number | null;
  input: string | null;
  inputs: Choice[];
  volume: number | null;
  next: { time: string; scene: string; text: string } | null;
  held_until: string | null;
  is_by_hand: boolean;
  columns: number;
  rows: number;
  aspect: number;
  displays: Display[];
  incidents: Incident[];
}

interface Choice {
  name: string;
  label: string;
}

interface Display {
  link: string;
  id: number;
  name: string;
  column: number | null;
  row: number | null;
  state: State;
  text: string;
  power: "on" | "off" | "unknown";
  keys: string[];
}

interface Incident {
  start: string;
  text: string;
}

/** A piece of the page, and how it is brought up to date. */
interface Part<T> {
  node: HTMLElement;
  update: (state: T) => void;
}

/** With no wall it is the overview, and with a display the remote. */
type Place = { wall?: string; display?: string };

interface SiteState {
  site: Site;
  place: Place;
  isLive: boolean;
  mayOperate: boolean;
}

interface WallState extends SiteState {
  wall: Wall;
}

type Route = "scene" | "power" | "level" | "input" | "volume" | "key" | "identify" | "hold" | "resume";

/** Gives an order, and resolves to whether the server took it. If not, the user has been told why. */
type Give = (wall: string, route: Route, body?: object) => Promise<boolean>;

/** What a view may do. */
interface Actions {
  give: Give;
  go: (place: Place, how?: "push" | "replace") => void;
  /** The server's clock. */
  now: () => number;
}
