// The JSON that the page gets, from the API or from its own file.

interface Row {
  job: number; operation: number; machine: number; start: number; end: number;
  worker?: number; setup?: number; setup_start?: number; resources?: number; due?: number;
  operation_due?: number; deadline?: number; held_until?: number;
  job_name?: string; operation_name?: string; machine_name?: string; worker_name?: string;
}

interface Agent {
  name: string; kind: string; cpu_seconds: number;
  written: number; accepted: number; improved: number; new_best: number;
  new_bound?: number; state?: string; share?: number; failure?: string;
}

interface Absent { name: string; kind: string; state: string; reason: string }

interface Memory {
  name: string; holds: string; size?: number; capacity: number; policy: string | null;
  best?: number; mean?: number; worst?: number; diversity?: number; gated?: boolean;
}

interface Cluster {
  name: string; node: string; connected: boolean; nodes: string[];
  sent: number; received: number; dropped: number; faults?: string[]; agents?: Agent[];
}

/** What a status and a result have in common. */
interface Run {
  problem: string; instance: string; seconds: number; objective: number | null; lower_bound: number;
  agents: Agent[]; absent?: Absent[]; memories?: Memory[]; cluster?: Cluster;
  former?: Agent[]; removed_agents?: string[]; removed_memories?: string[]; warnings?: string[];
}

interface Result extends Run {
  schedule: Row[]; team: string; seed: number; threads: number; simulated?: boolean; stop: string;
  measures?: Record<string, number>; closed?: number[][][]; notes?: string[]; plan_start?: string; time_unit?: string;
  bottleneck?: { machine: number; machine_name?: string; load: number; worker?: number; worker_name?: string; worker_load?: number };
  late?: { job: number; job_name?: string; late_by: number; late_alone: boolean }[];
}

interface Wiring { reads?: string[]; writes?: string[]; fills?: boolean; is_removed?: boolean }

interface Time { from: number; to: number; isLog: boolean }

/** When it was accepted and destroyed, its objective, and its agent's index. */
type Life = [number, number | null, number, number];

/** Each distance is a mean, and the number of solutions that it is of. */
interface Period { from: number; to: number; placed: number; parent: [number, number]; nearest: [number, number] }

interface Placements { rejected: number; destroyed: number; periods: Period[] }

/** `agents` and `helpers`, who made the partial solutions, are by the agents' indices. */
interface Register {
  accepted: number; rejected: number; ranks: number[]; living: Life[]; ended: Life[];
  agents: Record<string, Placements>; helpers: Record<string, Placements>;
}

/** An improvement is the parent's agent, the improver, and a count. */
interface Lives { memories: Record<string, Register>; improvements: number[][] }

interface Mark { t: number; sign: string; row: number; colour: string; label: string; tip: string }

/** Each point starts with its time. */
interface Past {
  names: string[]; best: number[][]; bounds: number[][]; marks: [number, string, string][];
  agents: Record<string, Wiring>; memories: Record<string, Memory>; courses: Record<string, number[][]>;
  gated: Record<string, { kind: string; reason: string }>; shares?: Record<string, number[][]>; lives?: Lives; stop: string | null;
  policies: Record<string, Record<string, Record<string, number>>>; cut_at?: number; simulated: boolean;
  policy_changes: { t: number; memory: string; policy: string; params: Record<string, number> }[];
}

/** A live run has a status and a team, as text and as tables. A kept one has a result. */
interface View {
  objective_name: string; history: Past; status?: Run; result?: Result;
  /** When the page got it, by the browser's clock. */
  received?: number;
  team?: string; settings?: Partial<Record<"agent" | "memory", Record<string, Record<string, unknown>>>>;
}

interface Param { name: string; about: string; default: number | null; min: number; max: number }

interface Offer {
  kinds: { kind: string; role: string; about: string; reads: string[]; writes: string[]; params: Param[] }[];
  policies: { name: string; about: string; params: Param[] }[];
}

/** Settings by their keys, as they are typed. */
type Texts = Record<string, string>;

/** Its warnings are shown only while the run has them too. */
interface Message { text: string; isFault?: boolean; warnings?: string[] }
