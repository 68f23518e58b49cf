-- Every candidate of the search, as error against cost.
SELECT
  r.cell, r.case_name, r.n, r.re, r.scheme, r.integrator, r.steps, r.tol, r.accuracy, r.outcome, r.work, r.error_rel,
  f.gates AS wins, -- The gates under which it is its scheme's finalist
  r.record AS records
FROM runs r
LEFT JOIN (
  SELECT cell, record, string_agg(gate, ', ' ORDER BY gate DESC) AS gates FROM finalists GROUP BY cell, record
) f ON f.record = r.record AND f.cell = r.cell
WHERE r.role = 'candidate'
ORDER BY r.case_name = 'cavity', r.case_name, r.re, r.n, r.cell, r.scheme, r.work, r.record
