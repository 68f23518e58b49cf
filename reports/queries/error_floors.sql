-- The least E_u that each scheme reaches on the cavity: Table 3.
SELECT
  n, re, scheme,
  min(error_rel) AS error_floor, -- The least E_u
  if(count(error_rel) = 0, 'none converges', NULL) AS missing,
  string_agg(record, ' ' ORDER BY record) AS records
FROM runs
WHERE experiment = 'error-floor' AND case_name = 'cavity' AND scheme <> 'explicit'
GROUP BY n, re, scheme
ORDER BY n, re, scheme
