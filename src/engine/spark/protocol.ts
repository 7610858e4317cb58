import protobuf from "protobufjs";

// The part of Spark Connect's protocol that pintail speaks. Only numbers and types go on the wire, so a `oneof` is written
// as plain fields. This is proto2 syntax, in which a zero or an empty string that is set is also sent.

const fields = (text: string): string => text.replace(/(^|;)\s*(?!repeated|map<)(?=\w)/g, "$1 optional ");
const CALLER = "string session_id = 1; UserContext user_context = 2;";

const MESSAGES = {
  Empty: "",
  UserContext: "string user_id = 1;",
  Plan: "Relation root = 1; Command command = 2;",

  Relation: `Read read = 2; Project project = 3; Sql sql = 10; LocalRelation local_relation = 11;
    CachedRelation cached_remote_relation = 37; Catalog catalog = 200;`,
  Read: "NamedTable named_table = 1; DataSource data_source = 2;",
  NamedTable: "string unparsed_identifier = 1;",
  DataSource: "string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4;",
  Project: "Relation input = 1; repeated Expression expressions = 3;",
  Sql: "string query = 1;",
  LocalRelation: "bytes data = 1; string schema = 2;",
  CachedRelation: "string relation_id = 1;",
  Catalog: "ViewName drop_temp_view = 15;",
  ViewName: "string view_name = 1;",

  Expression: `Function unresolved_function = 3; ExpressionText expression_string = 4;
    Empty unresolved_star = 5; Alias alias = 6;`,
  ExpressionText: "string expression = 1;",
  Function: "string function_name = 1; bool is_internal = 5;",
  Alias: "Expression expr = 1; repeated string name = 2;",

  DataType: `Empty null = 1; Empty binary = 2; Empty boolean = 3; Empty byte = 4; Empty short = 5; Empty integer = 6;
    Empty long = 7; Empty float = 8; Empty double = 9; DecimalType decimal = 10; StringType string = 11; Empty date = 14;
    Empty timestamp = 15; Empty timestamp_ntz = 16; Empty day_time_interval = 19; ArrayType array = 20; StructType struct = 21;`,
  DecimalType: "int32 scale = 1; int32 precision = 2;",
  StringType: "string collation = 2;",
  ArrayType: "DataType element_type = 1;",
  StructType: "repeated StructField fields = 1;",
  StructField: "string name = 1; DataType data_type = 2;",

  Command: `Write write_operation = 2; CreateView create_dataframe_view = 3; Checkpoint checkpoint_command = 14;
    Checkpointed remove_cached_remote_relation_command = 15;`,
  Write: `Relation input = 1; string source = 2; string path = 3; SaveTable table = 4; int32 mode = 5;
    repeated string partitioning_columns = 7; map<string, string> options = 9;`,
  SaveTable: "string table_name = 1; int32 save_method = 2;",
  CreateView: "Relation input = 1; string name = 2; bool replace = 4;",
  Checkpoint: "Relation relation = 1; bool local = 2; bool eager = 3;",
  Checkpointed: "CachedRelation relation = 1;",

  ExecutePlanRequest: `${CALLER} Plan plan = 3; string client_type = 4; repeated RequestOption request_options = 5;
    string operation_id = 6; string observed_session_id = 8;`,
  RequestOption: "ReattachOptions reattach_options = 1; ChunkingOptions result_chunking_options = 2;",
  ReattachOptions: "bool reattachable = 1;",
  ChunkingOptions: "bool allow_arrow_batch_chunking = 1; int64 preferred_arrow_chunk_size = 2;",
  ExecutePlanResponse: `ArrowBatch arrow_batch = 2; Metrics metrics = 4; string response_id = 13; Empty result_complete = 14;
    Progress execution_progress = 18; Checkpointed checkpoint_command_result = 19;`,
  ArrowBatch:
    "int64 row_count = 1; bytes data = 2; int64 start_offset = 3; int64 chunk_index = 4; int64 num_chunks_in_batch = 5;",
  Progress: "repeated StageProgress stages = 1;",
  StageProgress: "int64 num_tasks = 2; int64 num_completed_tasks = 3;",
  Metrics: "repeated Operator metrics = 1;",
  Operator: "string name = 1; int64 plan_id = 2; int64 parent = 3; map<string, Metric> execution_metrics = 4;",
  Metric: "string name = 1; int64 value = 2; string metric_type = 3;",

  ReattachExecuteRequest: `${CALLER} string operation_id = 3; string client_type = 4; string last_response_id = 5;
    string observed_session_id = 6;`,
  ReleaseExecuteRequest: `${CALLER} string operation_id = 3; string client_type = 4; Empty release_all = 5;
    ReleaseUntil release_until = 6; string observed_session_id = 7;`,
  ReleaseUntil: "string response_id = 1;",
  InterruptRequest: `${CALLER} string client_type = 3; int32 interrupt_type = 4; string operation_id = 6;
    string observed_session_id = 7;`,
  InterruptResponse: "repeated string interrupted_ids = 2;",
  ReleaseSessionRequest: `${CALLER} string client_type = 3;`,

  AnalyzePlanRequest: `${CALLER} string client_type = 3; Analysis schema = 4; Analysis explain = 5;
    Analysis input_files = 9; Empty spark_version = 10; string observed_session_id = 17;`,
  Analysis: "Plan plan = 1; int32 explain_mode = 2;",
  AnalyzePlanResponse: "Schema schema = 2; Explanation explain = 3; InputFiles input_files = 7; Version spark_version = 8;",
  Version: "string version = 1;",
  InputFiles: "repeated string files = 1;",
  Schema: "DataType schema = 1;",
  Explanation: "string explain_string = 1;",

  AddArtifactsRequest: `${CALLER} BeginArtifact begin_chunk = 4; ArtifactChunk chunk = 5; string client_type = 6;
    string observed_session_id = 7;`,
  BeginArtifact: "string name = 1; int64 total_bytes = 2; int64 num_chunks = 3; ArtifactChunk initial_chunk = 4;",
  ArtifactChunk: "bytes data = 1; int64 crc = 2;",
  AddArtifactsResponse: "repeated ArtifactSummary artifacts = 1;",
  ArtifactSummary: "bool is_crc_successful = 2;",

  FetchErrorDetailsRequest: `${CALLER} string error_id = 3; string client_type = 4; string observed_session_id = 5;`,
  FetchErrorDetailsResponse: "repeated Thrown errors = 2;",
  Thrown: "string message = 2;",
  Status: "repeated StatusDetail details = 3;",
  StatusDetail: "string type_url = 1; bytes value = 2;",
  ErrorInfo: "map<string, string> metadata = 3;",
  RetryInfo: "Duration retry_delay = 1;",
  Duration: "int64 seconds = 1; int32 nanos = 2;",

  ConfigRequest: `${CALLER} ConfigOperation operation = 3; string client_type = 4; string observed_session_id = 8;`,
  ConfigOperation: "ConfigSet set = 1;",
  ConfigSet: "repeated KeyValue pairs = 1;",
  KeyValue: "string key = 1; string value = 2;",
  ConfigResponse: "string server_side_session_id = 4;",
};

const definitions = Object.entries(MESSAGES).map(([name, body]) => `message ${name} { ${fields(body)} }`);
const { root } = protobuf.parse(`syntax = "proto2"; ${definitions.join("\n")}`);

export const INTERRUPT_ONE = 3;
export const EXPLAIN_SIMPLE = 1;
export const SAVE_AS_TABLE = 1;
export const SAVE_MODES = { append: 1, overwrite: 2, error: 3, ignore: 4 } as const;

/** A message as a plain object, with names in camel case. */
export type Message = Readonly<Record<string, unknown>>;

export interface DataType extends Message {
  readonly decimal?: { readonly precision?: number; readonly scale?: number };
  readonly string?: { readonly collation?: string };
  readonly array?: { readonly elementType: DataType };
  readonly struct?: { readonly fields: readonly { readonly name?: string; readonly dataType: DataType }[] };
}

export interface ArrowBatch {
  readonly rowCount?: number;
  readonly data: Uint8Array;
  readonly startOffset?: number;
  readonly chunkIndex?: number;
  readonly numChunksInBatch?: number;
}

export interface SparkOperator {
  readonly name: string;
  readonly planId?: number;
  readonly parent?: number;
  readonly executionMetrics?: Readonly<Record<string, { name: string; value?: number; metricType: string }>>;
}

export interface ExecuteResponse {
  readonly responseId: string;
  readonly arrowBatch?: ArrowBatch;
  readonly metrics?: { readonly metrics: readonly SparkOperator[] };
  readonly resultComplete?: object;
  readonly executionProgress?: { readonly stages: readonly { numTasks?: number; numCompletedTasks?: number }[] };
  readonly checkpointCommandResult?: Message;
}

/** What each method that answers once gives. */
export interface Answers {
  AddArtifacts: { artifacts: readonly { isCrcSuccessful?: boolean }[] };
  AnalyzePlan: {
    schema?: { schema: DataType };
    explain?: { explainString: string };
    inputFiles?: { files: string[] };
    sparkVersion?: { version?: string };
  };
  Config: { serverSideSessionId?: string };
  /** An exception, and then its causes. */
  FetchErrorDetails: { errors: readonly { message?: string }[] };
  Interrupt: { interruptedIds: readonly string[] };
  ReleaseExecute: object;
  ReleaseSession: object;
}

export type StreamingMethod = "ExecutePlan" | "ReattachExecute";

export interface MessageCodec {
  encode(message: Message): Buffer;
  decode(bytes: Uint8Array): unknown;
}

function codec(name: string): MessageCodec {
  const type = root.lookupType(name);
  return {
    encode: (message) => type.encode(message).finish() as Buffer,
    decode: (bytes) => type.toObject(type.decode(bytes), { longs: Number, arrays: true }),
  };
}

export function methodOf(name: keyof Answers | StreamingMethod): { path: string; request: MessageCodec; response: MessageCodec } {
  const response = name === "ReattachExecute" ? "ExecutePlanResponse" : `${name}Response`;
  return {
    path: `/spark.connect.SparkConnectService/${name}`,
    request: codec(`${name}Request`),
    response: codec(response in MESSAGES ? response : "Empty"),
  };
}

/** What a failed call's `grpc-status-details-bin` says. */
export interface StatusDetails {
  /** The id under which the server keeps the error. */
  readonly errorId?: string;
  /** Set if the server asks for another try: the milliseconds to wait first. */
  readonly retryDelay?: number;
}

export function readStatus(trailer: Uint8Array): StatusDetails {
  const { details } = codec("Status").decode(trailer) as { details: { typeUrl?: string; value?: Uint8Array }[] };
  const detail = (name: string): unknown => {
    const found = details.find(({ typeUrl }) => typeUrl?.endsWith(`google.rpc.${name}`));
    return found && codec(name).decode(found.value ?? new Uint8Array());
  };
  const error = detail("ErrorInfo") as { metadata?: Record<string, string> } | undefined;
  const retry = detail("RetryInfo") as { retryDelay?: { seconds?: number; nanos?: number } } | undefined;
  const { seconds = 0, nanos = 0 } = retry?.retryDelay ?? {};
  return { errorId: error?.metadata?.errorId, retryDelay: retry && seconds * 1000 + nanos / 1e6 };
}
