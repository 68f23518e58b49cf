-- The scan of the (Re, Δt) plane.
SELECT
  n, re, scheme, steps, dt, tol, mach, outcome, failed_step,
  if(outcome = 'converged', 'stable', 'diverges') AS behaviour, -- Either stable (every step converged) or diverges
  record AS records
FROM runs
WHERE experiment = 'stability'
ORDER BY scheme, n, re, dt, tol, record
