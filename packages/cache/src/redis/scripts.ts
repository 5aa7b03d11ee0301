/**
 * The Lua that reads and changes a namespace, or one shard of it. Each script is one atomic step, and publishes what it
 * changed itself. docs/redis-formats.md lists the keys; they share a prefix, which puts them all in one Cluster slot.
 *
 * An entry counts only while the index of each of its tags lists it. Taking an index away therefore deletes any number
 * of entries at once, and if Redis evicts an index the result is misses, not entries that `deleteByTag` cannot find.
 * Likewise, during a `clear` an entry counts only if the set `clearing` lists it as written since.
 *
 * Leases follow Nishtala et al., "Scaling Memcache at Facebook" (NSDI 2013): a write ends the key's lease, and a value is
 * stored only under a lease that still stands. A value's tags may be unknown until it is loaded, so tag deletions are
 * noted in the fence for as long as any lease is out. A lease stands only while the fence has the epoch that it was given
 * under, so `clear` ends all leases by deleting the fence, and an evicted fence does no harm.
 *
 * A script that takes many keys stops early once it has done `MOST_WORK`, and is called again for the rest.
 */
import { Script } from "@corbel/pubsub/internal";

/** The one declared key of every script. The other names are made from it. */
export const FENCE = "fence";

/** The set of the tag deletions whose entries have not all been freed. */
export const SWEEPS = "sweeps";

/** While a `clear` is unfinished, the set of what has been written since it began. */
export const CLEARING = "clearing";

/** What CLAIM says of each key. */
export const FOUND = 0;
export const LEASED = 1;
export const BUSY = 2;

/**
 * What CLAIM does about another's lease: waits for it, shares it so that the first to finish stores its value, or takes it
 * over. A late result borrows it: that is stored, and the holder's result still replaces it. A refresh ignores the entry.
 */
export type ClaimMode = "wait" | "share" | "refresh" | "late" | "late refresh";

/** Ends the ID of a refresh's lease. */
const REFRESH_MARK = "!";

/** Begins the token of a borrowed lease. */
const BORROWED_MARK = "~";

/** The most keys that one script handles, and the most bytes before its last key: a few milliseconds of Redis's time. */
export const BATCH = 250;
export const MOST_WORK = 2 ** 20;

/** A command on a tag's index takes about as long as moving this many bytes through Lua. */
export const WORK_PER_TAG = 512;

/** Past this many deleted tags the fence starts afresh, at the price of the loads in flight not being stored. */
const MOST_FENCED_TAGS = 10_000;

/** The most expired members that one script takes out of indexes. */
const MOST_PRUNED = 10_000;

/** For how long the traces of a `clear` or of a tag deletion outlast their last step. */
const TRACE_LIFETIME = 60_000;

const ENTRIES = `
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

const LEASES = `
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
const CHANGES = `${ENTRIES}${LEASES}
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

const STORES = `${CHANGES}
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

/** (...keys) gives an entry and its ttl for each key, in one flat list. Both are 0 if there is none. */
export const READ = /* @__PURE__ */ new Script(`${ENTRIES}
isClearing = redis.call('EXISTS', clearing) == 1
local replies = {}
for i = 1, #ARGV do
  local entry, ttl = getEntry(ARGV[i]), 0
  if counts(ARGV[i], entry) then ttl = redis.call('PTTL', prefix .. 'entry:' .. ARGV[i]) else entry = 0 end
  replies[2 * i - 1], replies[2 * i] = entry, ttl
  if work >= ${MOST_WORK} then break end
end
return replies
`);

/**
 * (id, duration, mode, tags, ...keys) gives, for each key, [FOUND, entry, ttl], [LEASED, token] or [BUSY, time left]. A
 * lease that a deletion of `tags` has doomed is not waited for.
 */
export const CLAIM = /* @__PURE__ */ new Script(`${ENTRIES}${LEASES}
isClearing = redis.call('EXISTS', clearing) == 1
local id, duration, mode, tags = ARGV[1], ARGV[2], ARGV[3], tagsOf(ARGV[4])
local isRefresh = string.find(mode, 'refresh')
if isRefresh then id = id .. '${REFRESH_MARK}' end

local function claim(key)
  if not isRefresh then
    local entry = getEntry(key)
    local isThere, grace = counts(key, entry)
    if isThere and not isStale(key, grace) then return {${FOUND}, entry, redis.call('PTTL', prefix .. 'entry:' .. key)} end
  end
  local held = leaseOn(key)
  if held then work = work + ${WORK_PER_TAG} * #tags end
  if held and mode ~= 'refresh' and not tagDeletedSince(held, tags) then
    if mode == 'wait' then return {${BUSY}, redis.call('PTTL', prefix .. 'lease:' .. key)} end
    return {${LEASED}, mode == 'share' and held or '${BORROWED_MARK}' .. held}
  end
  redis.call('HSETNX', fence, 'epoch', id)
  if not held then redis.call('HINCRBY', fence, 'leases', 1) end
  local state = redis.call('HMGET', fence, 'epoch', 'clock')
  local token = state[1] .. ' ' .. (state[2] or 0) .. ' ' .. id
  redis.call('SET', prefix .. 'lease:' .. key, token, 'PX', duration)
  keepFence(duration)
  return {${LEASED}, token}
end

local claims = {}
for i = 5, #ARGV do
  claims[i - 4] = claim(ARGV[i])
  if work >= ${MOST_WORK} then break end
end
return claims
`);

/** (duration, ...[key, token]) */
export const RENEW = /* @__PURE__ */ new Script(`${ENTRIES}${LEASES}
for i = 2, #ARGV, 2 do
  if leaseOn(ARGV[i]) == ARGV[i + 1] then
    redis.call('PEXPIRE', prefix .. 'lease:' .. ARGV[i], ARGV[1])
    keepFence(ARGV[1])
  end
end
`);

/** In place of a lifetime: the loader found that there is no value to keep. */
export const REMOVE = "remove";

/**
 * (...[key, token, entry, ttl]) ends leases. It stores each entry that is not empty, or else removes the old one if `ttl`
 * is REMOVE, and gives 1 for each key that it changed so.
 */
export const FILL = /* @__PURE__ */ new Script(`${STORES}
local changed, released, loaded, written = {}, {}, {}, {}
for i = 4, #ARGV, 4 do
  local key, entry, ttl = ARGV[i], ARGV[i + 2], ARGV[i + 3]
  local mark, token = string.match(ARGV[i + 1], '^(${BORROWED_MARK}?)(.*)$')
  changed[#changed + 1] = 0
  if leaseOn(key) == token then
    local names, old = released, ttl == '${REMOVE}' and getHead(key)
    if old then
      remove(key, old)
      changed[#changed], names = 1, written
    elseif entry ~= '' and not tagDeletedSince(token, (tagsOf(entry))) then
      store(key, entry, ttl)
      changed[#changed] = 1
      names = mark == '' and string.sub(token, -1) == '${REFRESH_MARK}' and written or loaded
    end
    if mark == '' then endLease(key) end
    names[#names + 1] = key
  end
end
if #released > 0 then announceRelease(released) end
if #loaded > 0 then announce('loaded', loaded) end
if #written > 0 then announce('keys', written) end
return changed
`);

/** (key, entry, ttl) */
export const SET = /* @__PURE__ */ new Script(`${STORES}
announce('keys', {ARGV[4]})
store(ARGV[4], ARGV[5], ARGV[6])
if not isQuiet then endLease(ARGV[4]) end
`);

/** (...keys) gives how many had a live entry. */
export const DELETE = /* @__PURE__ */ new Script(`${CHANGES}
local keys, live = {unpack(ARGV, 4)}, 0
announce('keys', keys)
for _, key in ipairs(keys) do
  local head = getHead(key)
  local isThere, grace = counts(key, head)
  if isThere and not isStale(key, grace) then live = live + 1 end
  remove(key, head)
  if not isQuiet then endLease(key) end
end
return live
`);

/** (key, SHA-1 of an entry) removes an entry that cannot be decoded, unless it has been replaced since. */
export const DISCARD = /* @__PURE__ */ new Script(`${CHANGES}
local entry = getEntry(ARGV[4])
if entry and redis.sha1hex(entry) == ARGV[5] then remove(ARGV[4], entry) end
`);

/** (key) removes an entry that is known to be out of date, and leaves the lease of a load that will replace it. */
export const OUTDATE = /* @__PURE__ */ new Script(`${CHANGES}
announceRelease({ARGV[4]})
remove(ARGV[4], getHead(ARGV[4]))
`);

/**
 * (id, tag?) deletes the tag, if one is given, and frees a batch of its entries. With no arguments it frees a batch for any
 * deletion that is unfinished, whose process may have died, and leaves the count for that process to collect.
 * It gives [live entries freed, whether this deletion has more, whether any has].
 */
export const DELETE_TAG = /* @__PURE__ */ new Script(`${CHANGES}
local sweeps, tag = prefix .. '${SWEEPS}', ARGV[5]
local id = ARGV[4] or redis.call('SRANDMEMBER', sweeps)
if not id then return {0, 0, 0} end
local sweep, tally = prefix .. 'sweep:' .. id, prefix .. 'swept:' .. id
if tag then announce('tags', {tag}) end
local freed = tonumber(redis.call('GET', tally)) or 0
-- A deletion as the first write lets the others through when Redis is out of memory.
redis.call('UNLINK', tally)
if tag then
  if redis.call('EXISTS', prefix .. 'tag:' .. tag) == 1 then redis.call('RENAME', prefix .. 'tag:' .. tag, sweep) end
  if redis.call('HLEN', fence) > ${MOST_FENCED_TAGS} then
    redis.call('UNLINK', fence)
  elseif redis.call('EXISTS', fence) == 1 then
    redis.call('HSET', fence, 'tag:' .. tag, redis.call('HINCRBY', fence, 'clock', 1))
  end
end

local seen = 0
for _, key in ipairs(redis.call('ZRANGE', sweep, 0, ${BATCH - 1})) do
  local head = getHead(key)
  if head and not counts(key, head) then
    if not isStale(key, select(2, tagsOf(head))) then freed = freed + 1 end
    remove(key, head)
  end
  seen, work = seen + 1, work + #key
  if work >= ${MOST_WORK} then break end
end
if seen > 0 then redis.call('ZREMRANGEBYRANK', sweep, 0, seen - 1) end
local hasMore = redis.call('EXISTS', sweep)
if hasMore == 1 then redis.call('SADD', sweeps, id) elseif not tag then redis.call('SREM', sweeps, id) end
if not ARGV[4] and freed > 0 then redis.call('SET', tally, freed, 'PX', ${TRACE_LIFETIME}) end
return {freed, hasMore, redis.call('EXISTS', sweeps)}
`);

/**
 * (id, cursor, isFirst) is one step of a scan that deletes every entry, and gives the next cursor, or nothing at the end.
 * The first step ends all leases, and hides every entry that is there. A step that runs out of work is made again.
 * With no `id` it helps whichever clear is unfinished, whose process may have died.
 */
export const CLEAR = /* @__PURE__ */ new Script(`${CHANGES}
local id, cursor, isFirst = ARGV[4], ARGV[5], ARGV[6] == '1'
if id == '' and not isClearing then return false end
if isFirst then
  announce('clear', {})
  redis.call('UNLINK', fence, clearing)
  isClearing = false
end
local pattern = string.gsub(prefix, '%p', '\\\\%0') .. '*'
local page, removed, isCutShort = redis.call('SCAN', cursor, 'MATCH', pattern, 'COUNT', ${4 * BATCH}), false, false
for _, name in ipairs(page[2]) do
  local rest = string.sub(name, #prefix + 1)
  local kind, key = string.match(rest, '^(%a+):(.*)$')
  isCutShort = work >= ${MOST_WORK}
  if isCutShort then break end
  if not (isClearing and redis.call('SISMEMBER', clearing, rest) == 1) then
    if kind == 'entry' then
      remove(key, getHead(key))
      removed = true
    elseif kind == 'tag' or kind == 'sweep' or kind == 'swept' or rest == '${SWEEPS}' then
      redis.call('UNLINK', name)
    end
  end
end
-- Earlier releases do not know of the set, and may have read what is only now removed.
if removed and not isFirst then announce('clear', {}) end
local isOwn = isClearing and redis.call('SISMEMBER', clearing, id) == 1
if page[1] == '0' and not isCutShort then
  if isOwn then redis.call('UNLINK', clearing) end
  return false
end
if isFirst then redis.call('SADD', clearing, id) end
if isFirst or isOwn or id == '' then redis.call('PEXPIRE', clearing, ${TRACE_LIFETIME}) end
return isCutShort and cursor or page[1]
`);

export const SCRIPTS: readonly Script[] = [READ, CLAIM, RENEW, FILL, SET, DELETE, DISCARD, OUTDATE, DELETE_TAG, CLEAR];

/** Cuts items into batches for one script each, by their number and by the work that `workOf` says that they are. */
export function* inBatches<T>(items: Iterable<T>, workOf: (item: T) => number): Generator<T[]> {
  let batch: T[] = [];
  let work = 0;
  for (const item of items) {
    work += workOf(item);
    if (batch.push(item) < BATCH && work < MOST_WORK) continue;
    yield batch;
    batch = [];
    work = 0;
  }
  if (batch.length > 0) yield batch;
}
