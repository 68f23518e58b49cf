-- The ranges that the paper's text quotes. A range is given only when all its points were run.
SELECT
  'reynolds-sweep' AS name,       -- Which range
  min(ratio) AS lowest,           -- Its least value
  max(ratio) AS highest,          -- Its largest
  string_agg(records, ' ' ORDER BY re) AS records
FROM ratios
WHERE standard AND case_name = 'tgv2d' AND n = 256 AND gate = '1%' AND scheme = 'macro'
  AND re IN (1e-4, 1e-3, 1e-2, 1e-1, 1, 10, 100)
HAVING count(ratio) = 7
UNION ALL
SELECT
  'refinement-iterations', min(mean_iterations), max(mean_iterations),
  string_agg(records, ' ' ORDER BY re, n, gate)
FROM ratios
WHERE standard AND case_name = 'tgv2d' AND n IN (256, 512, 1024) AND scheme = 'macro'
  AND (re, gate) IN ((1, 'matched'), (1, '1%'), (100, 'matched'))
HAVING count(*) = 9
UNION ALL
SELECT 'picard-tail', min(contraction), max(contraction), string_agg(records, ' ' ORDER BY re)
FROM contractions
WHERE experiment = 'picard-tail' AND scheme = 'picard' AND n = 128 AND re IN (1, 100)
HAVING count(contraction) = 2
UNION ALL
SELECT
  case_name || '-residuals', min(final_residual), max(final_residual),
  string_agg(DISTINCT record, ' ' ORDER BY record)
FROM orders
WHERE scheme = 'macro' AND (case_name, n, re, horizon) IN (('tgv2d', 128, 1, 1600), ('tgv3d', 32, 1, 160))
GROUP BY case_name
HAVING count(final_residual) = 4
ORDER BY name
