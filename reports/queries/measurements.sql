-- The probes: fixed points, the Jacobian, the two collisions, the wall correctors and the Fourier analysis.
SELECT
  experiment, case_name, n, re, scheme, dt, nu, magic, variant, parameter, quantity, value,
  if(value IS NULL, 'undefined', NULL) AS missing,
  record AS records
FROM probes
ORDER BY experiment, case_name, n, re, scheme, variant, quantity, parameter, nu, magic, dt, record
