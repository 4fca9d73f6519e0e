// The data that `data.rs` writes into the page. A number that names something is its index in `Page`.

type Mark = "independent" | "may-conflict" | "confirmed" | "error";

interface Page {
  settings: [string, string][];
  customRules: string | null;
  /** Whether witnesses were looked for. */
  confirming: boolean;
  queries: Heading[];
  updates: Heading[];
  /** Query by query, each a finding. */
  cells: number[];
  messages: Message[];
  sources: { name: string; text: string }[];
  places: Place[];
  sides: Side[];
  findings: Finding[];
}

/** What a grid shows. */
interface Sheet {
  /** What a row is. */
  corner: string;
  rows: { name: string }[];
  columns: { name: string }[];
  signAt(row: number, column: number): Sign;
  onChoice(row: number, column: number): void;
}

interface Sign {
  style: string;
  sign: string;
  label: string;
  /** Whether there is nothing to see in such a cell. */
  isBlank?: boolean;
}

interface Heading {
  name: string;
  /** A broken file has none. */
  source: number | null;
}

interface Place {
  source: number;
  start: number;
  end: number;
  line: number;
  column: number;
}

interface Message {
  severity: "error" | "warning" | "note";
  text: string;
  place: number | null;
}

interface Side {
  chain: string;
  description: string;
  place: number;
}

interface Finding {
  mark: Mark;
  /** The query's and the update's. */
  sides?: [number, number];
  reason?: string;
  /** What the conflict needs of the variables. */
  onlyIf?: string;
  /** The wildcard in the schema that the conflict goes through. */
  wildcard?: string;
  error?: Message;
  unconfirmed?: string;
  witness?: Witness;
}

interface Witness {
  document: string;
  before: string;
  after: string;
  variables: string[];
}

/** What `app/html.rs` writes. Its queries are the entry points, and its updates those that write. */
interface ApplicationPage extends Page {
  summary: string[];
  entries: Entry[];
  /** For each update, its entry point. */
  writers: number[];
  addresses: string[];
  /** Lists of remarks, each under its title. */
  sections: { title: string; remarks: Remark[] }[];
  /** The names of what is called, and where. */
  calls: [string, number][];
}

interface Entry {
  kind: string;
  routes: string[];
  place: number | null;
  reads: number[];
  /** Addresses, and where each is written. */
  writes: [number, number | null][];
  unknown: string[];
  error: Message | null;
  /** For a place, the calls that lead to it. */
  ways: Record<number, number[] | undefined>;
}

interface Remark {
  text: string;
  help: string | null;
  place: number | null;
  entries: number[];
}
