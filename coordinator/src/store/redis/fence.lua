-- Opens every script that writes: only the holder of the lead gets further.
if redis.call('GET', KEYS[1]) ~= ARGV[1] then
  return redis.error_reply('DEPOSED this coordinator no longer holds the lead')
end
