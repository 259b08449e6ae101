-- Removes one tournament, and counts that, so that it is not mistaken for a lost one.
local names, deletions, name = KEYS[2], KEYS[3], ARGV[2]

redis.call('UNLINK', unpack(KEYS, 4))
redis.call('SREM', names, name)
redis.call('HINCRBY', deletions, name, 1)
return redis.status_reply('OK')
