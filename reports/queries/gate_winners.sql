-- Whether one candidate is a scheme's finalist under both the matched and the 1% gate.
SELECT
  a.case_name, a.n, a.re, a.scheme,
  if((a.steps, a.tol) = (b.steps, b.tol), 'the same', 'two different') AS winners, -- "the same" or "two different"
  concat_ws(' ', a.records, b.records) AS records
FROM ratios a JOIN ratios b ON b.cell = a.cell AND b.scheme = a.scheme AND a.gate = 'matched' AND b.gate = '1%'
WHERE a.standard AND b.standard AND a.scheme <> 'fast'
ORDER BY a.case_name, a.re, a.n, a.scheme
