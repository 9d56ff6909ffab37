import type { RedisBus } from './redis.js';

/** A node that has not beaten for this many milliseconds is dead, and its leases are free. */
export const NODE_TIMEOUT = 2500;

export interface NodeInfo {
  readonly id: string;
  readonly timeStep: number;
  /** Its CHANNEL_COUNT. The cluster goes by the highest. */
  readonly channelCount: number;
  /** Whether it would take on another channel. */
  readonly willing: boolean;
}

export interface Beat extends NodeInfo {
  /** The channels that it runs or wants to. It loses the lease of any other. */
  readonly claims: readonly string[];
  /** Milliseconds since its tick 0, once its clock is set. */
  readonly elapsed: number | undefined;
  readonly leaving: boolean;
}

/** The cluster at one moment, as Redis has it. */
export interface View {
  readonly nodes: readonly NodeInfo[];
  /** Which node holds each channel's lease. */
  readonly leases: ReadonlyMap<string, string>;
  /** Milliseconds since the cluster's tick 0, once any node's clock is set. */
  readonly elapsed: number | undefined;
  /** Whether Redis knew this node before the beat. */
  readonly known: boolean;
}

// One atomic step, timed by Redis's clock alone, so that the nodes' clocks need not agree. A lease
// lasts as long as its node does.
const SCRIPT = `
local nodes, leases, clock = KEYS[1], KEYS[2], KEYS[3]
local beat = cjson.decode(ARGV[1])
local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000

local alive = {}
for _, json in ipairs(redis.call('HVALS', nodes)) do
  local node = cjson.decode(json)
  if node.expires < now then redis.call('HDEL', nodes, node.id)
  elseif node.timeStep ~= beat.timeStep then return redis.error_reply('TIME_STEP ' .. node.timeStep)
  else alive[node.id] = true end
end
local known = alive[beat.id] and 1 or 0
if next(alive) == nil then redis.call('DEL', clock) end

if beat.leaving then redis.call('HDEL', nodes, beat.id)
else
  local node = { id = beat.id, timeStep = beat.timeStep, willing = beat.willing }
  node.channelCount = beat.channelCount
  node.expires = now + ${NODE_TIMEOUT}
  redis.call('HSET', nodes, beat.id, cjson.encode(node))
end

local claimed = {}
for _, channel in ipairs(beat.claims) do claimed[channel] = true end
local held = redis.call('HGETALL', leases)
for i = 1, #held, 2 do
  local channel, holder = held[i], held[i + 1]
  local keep = alive[holder]
  if holder == beat.id then keep = claimed[channel] end
  if not keep then redis.call('HDEL', leases, channel) end
end
for _, channel in ipairs(beat.claims) do redis.call('HSETNX', leases, channel, beat.id) end

local zero = tonumber(redis.call('GET', clock))
if beat.elapsed and (not zero or now - beat.elapsed < zero) then
  zero = math.ceil(now - beat.elapsed)
  redis.call('SET', clock, string.format('%.0f', zero))
end
for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, 60000) end
return { known, zero and math.floor(now - zero) or -1, redis.call('HVALS', nodes), redis.call('HGETALL', leases) }
`;

/** Renews a node's membership and leases, takes the free ones that it claims, and reads it all. */
export async function beat(bus: RedisBus, own: () => Beat): Promise<View> {
  await bus.checkHearing(); // A deaf node is no member.
  const answer = await bus.evaluate(SCRIPT, ['nodes', 'leases', 'clock'], JSON.stringify(own()));
  const [known, elapsed, nodes, pairs] = answer as [number, number, string[], string[]];
  const leases = new Map<string, string>();
  for (let i = 0; i < pairs.length; i += 2) leases.set(pairs[i] as string, pairs[i + 1] as string);
  return {
    nodes: nodes.map((json) => JSON.parse(json)),
    leases,
    elapsed: elapsed < 0 ? undefined : elapsed,
    known: known === 1,
  };
}

/** The TIME_STEP of the cluster, if `error` is the refusal of a node that has another. */
export function otherTimeStep(error: Error): string | undefined {
  return /TIME_STEP (\d+)/.exec(error.message)?.[1];
}
