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
