-- Stores one step of one tournament. After the first three arguments, each three are a change.
-- A script that fails half-way is not undone, so the events, which are the truth, come last.
local names, journal, records, leaderboard, queue, entries = unpack(KEYS, 2)
local name, length = ARGV[2], tonumber(ARGV[3])

if redis.call('XLEN', journal) ~= length then
  return redis.error_reply('ALTERED a journal does not have the length that it was left with')
end
redis.call('SADD', names, name)

local function leave(job)
  local id = redis.call('HGET', entries, job)
  if id then
    redis.call('XACK', queue, 'workers', id)
    redis.call('XDEL', queue, id)
    redis.call('HDEL', entries, job)
  end
end

local function enter(job)
  if redis.call('EXISTS', queue) == 0 then
    redis.call('XGROUP', 'CREATE', queue, 'workers', '0', 'MKSTREAM')
  end
  local id = redis.call('XADD', queue, '*', 'job', job)
  redis.call('HSET', entries, job, id)
  return id
end

for i = 4, #ARGV, 3 do
  local change, key, value = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if change == 'waits' then
    leave(key)
    enter(key)
  elseif change == 'leased' then
    local id = redis.call('HGET', entries, key) or enter(key)
    redis.call('XCLAIM', queue, 'workers', value, 0, id, 'FORCE', 'JUSTID')
  elseif change == 'leaves' then
    leave(key)
  elseif change == 'record' then
    redis.call('HSET', records, key, value)
  elseif change == 'total' then
    redis.call('ZADD', leaderboard, value, key)
  else
    redis.call('XADD', journal, '0-' .. key, 'event', value)
  end
end

-- This also forgets the consumers of workers that are long gone.
if redis.call('XLEN', queue) == 0 then
  redis.call('DEL', queue)
end
return redis.status_reply('OK')
