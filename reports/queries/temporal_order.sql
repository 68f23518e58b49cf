-- Velocity self-convergence: Table 2.
SELECT
  case_name, n, re, horizon, scheme, integrator, dt, difference, observed_order,
  difference / sqrt(if(case_name = 'tgv3d', 3, 2)) AS component_difference, -- D_i as an RMS over components too
  record AS records
FROM orders
WHERE difference IS NOT NULL
ORDER BY case_name, scheme, integrator, n, re, horizon, dt DESC
