// What readers and writers accept besides a local path. The types are structural, so that they fit the streams of Node and of
// the DOM alike, and need no package that is optional.

/** Content that is read once: bytes, a `Blob` or `File`, a `Response`, a Node stream or a web stream. */
export type ByteSource =
  Uint8Array | ArrayBuffer | Blob | Response | AsyncIterable<Uint8Array | string> | { getReader(): unknown };

/** A file, a folder, a glob, an `http:`, `https:` or `s3:` address, or content; or a list of them. Text is never content. */
export type SourceInput = string | URL | ByteSource | readonly (string | URL | ByteSource)[];

/** A Node stream or a web stream. */
export type ByteSink = { write(bytes: Uint8Array): unknown; end(): unknown } | { getWriter(): unknown };

/** A path, an `s3:` address, or a stream, which has been ended when the writer's promise resolves. */
export type TargetInput = string | URL | ByteSink;

/** A `Uint8Array` that `Response` and `Blob` accept, in every version of TypeScript. */
export type FileBytes = ReturnType<Uint8Array["slice"]>;

interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

/** How to reach an address. */
export interface StorageOptions {
  /** For `http:` and `https:`. They do not follow a redirect to another origin. */
  readonly headers?: Readonly<Record<string, string>> | Iterable<readonly [string, string]>;
  /** For `s3:`: your own `S3Client`, in place of the next four options. */
  readonly client?: { send(...args: never[]): unknown };
  /** The address of a service that speaks S3. Default: Amazon's. */
  readonly endpoint?: string | URL;
  /** Default: as the AWS SDK finds it, or with `endpoint`, `"us-east-1"`. */
  readonly region?: string;
  /** Default: as the AWS SDK finds them. */
  readonly credentials?: S3Credentials | (() => Promise<S3Credentials>);
  /** Puts the bucket in the path, and not in the host's name. */
  readonly forcePathStyle?: boolean;
  /** Milliseconds for which a server may be silent. Default: 60,000. */
  readonly timeout?: number;
  /** How many more times a request is tried after a failure that may pass. Default: 3. */
  readonly retries?: number;
}

export interface AddressOptions {
  /** For an `http:`, `https:` or `s3:` address. */
  readonly storageOptions?: StorageOptions;
}
