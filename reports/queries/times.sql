-- The timed repetitions of each run. The paper uses the least.
SELECT
  run,                                                -- The row in `runs` that was repeated
  count(*)::INTEGER AS repetitions,                   -- How many times
  min(seconds) AS seconds,                            -- The least time of the march
  min(seconds + setup_seconds) AS seconds_with_setup, -- The least time of set-up and march together
  max(seconds) / min(seconds) - 1 AS spread,          -- How much slower the slowest march was
  string_agg(DISTINCT record, ' ' ORDER BY record) AS records
FROM timings
GROUP BY run
ORDER BY run
