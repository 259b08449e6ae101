-- Takes the lead if it is free, or if its holder is an earlier life of the same coordinator.
-- Returns whoever holds it now.
local leader, version = KEYS[1], KEYS[2]
local identity, claim, lifetime_ms, format = ARGV[1], ARGV[2], ARGV[3], ARGV[4]

-- A newer shiai may have led since this one connected. Connecting again gives the full message.
if tonumber(redis.call('GET', version) or format) > tonumber(format) then
  return redis.error_reply('ALTERED its data now have a newer format')
end

local holder = redis.call('GET', leader)
if holder and holder:sub(1, #identity + 1) ~= identity .. ' ' then
  return holder
end
redis.call('SET', leader, claim, 'PX', lifetime_ms)
redis.call('SETNX', version, format)
return claim
