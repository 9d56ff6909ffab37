const KIB = 1024;
const MIB = 1024 * KIB;

/** What one connection may cost. docs/protocol.md lists these, with what happens past each. */
export const CONNECTION_LIMITS = {
  /** Past this, requests are answered `rate_limited`. Updates do not count. */
  requestsPerSecond: 500,
  requestBurst: 2000,
  /** Past these, the connection is closed. */
  floodRequestsPerSecond: 5000,
  floodBurst: 20_000,
  bytesPerSecond: 16 * MIB,
  byteBurst: 32 * MIB,
  /** Requests that are being worked on. Further ones wait in the backlog. */
  unanswered: 256,
  backlogRequests: 20_000,
  backlogBytes: 4 * MIB,
  /** Written, and not yet taken by the network, besides one snapshot. */
  unsentBytes: 8 * MIB,
  stalledSeconds: 30,
  secondsToLogIn: 30 * 60,
  failedResumes: 20,
} as const;

/** What one guest may cost. docs/guests.md lists these, with what happens past each. */
export const GUEST_LIMITS = {
  packetsPerSecond: CONNECTION_LIMITS.requestsPerSecond,
  packetBurst: CONNECTION_LIMITS.requestBurst,
  /** With the channel, and not yet committed. Further ones wait in the backlog. */
  packetsInFlight: 64,
  bytesInFlight: 32 * KIB,
  backlogPackets: 2000,
  backlogBytes: MIB,
  /** Low, because the address that a datagram came from may be a bystander's. */
  sentBytesPerSecond: 64 * KIB,
  /** What a packet counts for besides its body, so that empty ones are not free. */
  packetOverhead: 64,
  unsentBytes: MIB,
} as const;
