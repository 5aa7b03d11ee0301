/**
 * Each script is one atomic step, and publishes what it changed itself. One that takes many keys stops early once it has
 * done `MOST_WORK`, and is called again for the rest.
 */
import { Script } from "@corbel/pubsub/internal";
import { BATCH, MOST_WORK, WORK_PER_TAG } from "./batches.js";
import { CHANGES, ENTRIES, LEASES, STORES } from "./lua.js";

/** The set of the tag deletions whose entries have not all been freed. */
export const SWEEPS = "sweeps";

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

/** Past this many deleted tags the fence starts afresh, at the price of the loads in flight not being stored. */
const MOST_FENCED_TAGS = 10_000;

/** For how long the traces of a `clear` or of a tag deletion outlast their last step. */
const TRACE_LIFETIME = 60_000;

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
