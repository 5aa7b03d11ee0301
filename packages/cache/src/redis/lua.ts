/**
 * The Lua functions that the scripts share, for a namespace or one shard of it.
 * docs/redis-formats.md lists the keys; they share a prefix, which puts them all in one Cluster slot.
 *
 * An entry counts only while the index of each of its tags lists it. Taking an index away therefore deletes any number
 * of entries at once, and if Redis evicts an index the result is misses, not entries that `deleteByTag` cannot find.
 * Likewise, during a `clear` an entry counts only if the set `clearing` lists it as written since.
 *
 * Leases follow Nishtala et al., "Scaling Memcache at Facebook" (NSDI 2013): a write ends the key's lease, and a value is
 * stored only under a lease that still stands. A value's tags may be unknown until it is loaded, so tag deletions are
 * noted in the fence for as long as any lease is out. A lease stands only while the fence has the epoch that it was given
 * under, so `clear` ends all leases by deleting the fence, and an evicted fence does no harm.
 */
import { WORK_PER_TAG } from "./batches.js";

/** The one declared key of every script. The other names are made from it. */
export const FENCE = "fence";

/** While a `clear` is unfinished, the set of what has been written since it began. */
export const CLEARING = "clearing";

/** The most expired members that one script takes out of indexes. */
const MOST_PRUNED = 10_000;

export const ENTRIES = `
local fence = KEYS[1]
local prefix = string.sub(fence, 1, -${FENCE.length + 1})
local clearing, isClearing = prefix .. '${CLEARING}', false
local work = 0

-- A key of another type reads as an empty entry, which no process can decode.
local function getEntry(key)
  local entry = redis.pcall('GET', prefix .. 'entry:' .. key)
  if type(entry) == 'table' then
    if not string.find(entry.err, 'WRONGTYPE') then error(entry) end
    return ''
  end
  if entry then work = work + #entry end
  return entry
end

-- Gives an entry's tags, and for how long it is kept after it has expired.
local function tagsOf(entry)
  if not entry or string.sub(entry, 1, 2) ~= '["' then return {} end
  local line = string.match(entry, '^[^\\n]*')
  local ok, tags = pcall(cjson.decode, line)
  if not ok then return {} end
  for _, tag in ipairs(tags) do
    if type(tag) ~= 'string' then return {} end
  end
  work = work + ${WORK_PER_TAG} * #tags
  if string.sub(line, -1) ~= ' ' then return tags end
  return tags, tonumber(string.match(table.remove(tags, 1), '%d+$'))
end

local function counts(key, entry)
  if not entry then return false end
  if isClearing and redis.call('SISMEMBER', clearing, 'entry:' .. key) == 0 then return false end
  if string.byte(entry, 2) ~= 34 then return true end -- No quote, so no tags.
  local tags, grace = tagsOf(entry)
  for _, tag in ipairs(tags) do
    if not redis.call('ZSCORE', prefix .. 'tag:' .. tag, key) then return false end
  end
  return true, grace
end
`;

export const LEASES = `
local function isStale(key, grace)
  if not grace then return false end
  local ttl = redis.call('PTTL', prefix .. 'entry:' .. key)
  return ttl >= 0 and ttl <= grace
end

local function leaseOn(key)
  local token = redis.call('GET', prefix .. 'lease:' .. key)
  if token and string.match(token, '^%S+') == redis.call('HGET', fence, 'epoch') then return token end
end

local function tagDeletedSince(token, tags)
  local since = tonumber(string.match(token, ' (%d+) '))
  for _, tag in ipairs(tags) do
    if (tonumber(redis.call('HGET', fence, 'tag:' .. tag)) or 0) > since then return true end
  end
  return false
end

local function keepFence(duration)
  if redis.call('PTTL', fence) < tonumber(duration) then redis.call('PEXPIRE', fence, duration) end
end

local function endLease(key)
  if not leaseOn(key) then return end
  redis.call('DEL', prefix .. 'lease:' .. key)
  if redis.call('HINCRBY', fence, 'leases', -1) <= 0 then redis.call('UNLINK', fence) end
end
`;

/**
 * Every script that changes entries takes the command that publishes, the channel and the sender first. Where it can, it
 * publishes before it writes, so that a user who may not publish changes nothing.
 */
export const CHANGES = `${ENTRIES}${LEASES}
local sender = ARGV[3]
local isQuiet = redis.call('EXISTS', prefix .. 'retired:' .. sender, clearing, fence) == 0
if not isQuiet then
  if redis.call('EXISTS', prefix .. 'retired:' .. sender) == 1 then
    return redis.error_reply('RETIRED this connection was given up')
  end
  isClearing = redis.call('EXISTS', clearing) == 1
end

local function announce(kind, names)
  redis.call(ARGV[1], ARGV[2], cjson.encode({1, sender, kind, unpack(names)}))
end

-- To earlier releases this is any end of a load. The repeated name says that nothing was stored.
local function announceRelease(names)
  announce('loaded', {names[1], unpack(names)})
end

-- As much of an entry as holds its tags, so that a large value is not read to be deleted.
local function getHead(key)
  local length = 256
  repeat
    local head = redis.pcall('GETRANGE', prefix .. 'entry:' .. key, 0, length - 1)
    if type(head) == 'table' then return getEntry(key) end
    if #head < length or string.sub(head, 1, 2) ~= '["' or string.find(head, '\\n', 1, true) then
      return head ~= '' and head
    end
    length = length * 16
  until false
end

local function expireWithLastEntry(index)
  local last = redis.call('ZRANGE', index, -1, -1, 'WITHSCORES')[2]
  if last == 'inf' then
    redis.call('PERSIST', index)
  elseif last then
    redis.call('PEXPIREAT', index, string.format('%.0f', last))
  end
end

local function unindex(key, head)
  for _, tag in ipairs((tagsOf(head))) do
    local index = prefix .. 'tag:' .. tag
    if redis.call('ZREM', index, key) == 1 then expireWithLastEntry(index) end
  end
end

local function remove(key, head)
  redis.call('UNLINK', prefix .. 'entry:' .. key)
  unindex(key, head)
end
`;

export const STORES = `${CHANGES}
local mayPrune = ${MOST_PRUNED}

-- Entries expire and are evicted without leaving their indexes. Two probes for each key added find the evicted ones.
local function prune(index, now)
  local expired = now and math.min(mayPrune, redis.call('ZCOUNT', index, '-inf', string.format('(%.0f', now))) or 0
  if expired > 0 then mayPrune = mayPrune - redis.call('ZREMRANGEBYRANK', index, 0, expired - 1) end
  for _, other in ipairs(redis.call('ZRANDMEMBER', index, 2)) do
    if redis.call('EXISTS', prefix .. 'entry:' .. other) == 0 then redis.call('ZREM', index, other) end
  end
end

-- SET comes before any other write: Redis checks maxmemory only at a script's first.
local function store(key, entry, ttl)
  local name, old, tags, deadline, now = prefix .. 'entry:' .. key, getHead(key), tagsOf(entry), 'inf', nil
  if #tags > 0 then
    local time = redis.pcall('TIME')
    now = time[1] and time[1] * 1000 + math.floor(time[2] / 1000)
    if not now and ttl ~= '' then error({err = 'NOPERM a tagged entry with a ttl needs TIME: ' .. time.err}) end
  end
  if ttl == '' then
    redis.call('SET', name, entry)
  elseif now then
    deadline = string.format('%.0f', now + ttl)
    redis.call('SET', name, entry, 'PXAT', deadline)
  else
    redis.call('SET', name, entry, 'PX', ttl)
  end
  unindex(key, old)
  if isClearing then redis.call('SADD', clearing, 'entry:' .. key) end
  for _, tag in ipairs(tags) do
    local index = prefix .. 'tag:' .. tag
    prune(index, now)
    redis.call('ZADD', index, deadline, key)
    expireWithLastEntry(index)
    if isClearing then redis.call('SADD', clearing, 'tag:' .. tag) end
  end
end
`;
