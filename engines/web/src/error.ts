/** What Ethogram throws when a call fails. For a mistake in a file, the message shows the file and line. */
export class EthogramError extends Error {
  override name = "EthogramError";
}
