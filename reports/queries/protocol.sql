-- The cells that the search covers, grouped by the matrix that they share: Table 1.
WITH series AS (
  SELECT
    case_name, step_counts, brackets, tolerances, max_iterations, re,
    string_agg(n::VARCHAR, ', ' ORDER BY n) AS sizes,
    list(horizon) AS horizons,
    list(record) AS records
  FROM cells
  GROUP BY ALL
), alike AS (
  SELECT
    * EXCLUDE (re, horizons, records),
    min(re) AS first_re,
    string_agg(printf('%g', re), ', ' ORDER BY re) AS reynolds,
    flatten(list(horizons)) AS horizons,
    flatten(list(records)) AS records
  FROM series
  GROUP BY ALL
)
SELECT
  case_name,
  string_agg('Re ' || reynolds || ': N = ' || sizes, '; ' ORDER BY first_re) AS grids, -- The values of N at each Re
  array_to_string(
    [printf('%.10g', t) FOR t IN list_sort(list_distinct(flatten(list(horizons))))], ', '
  ) AS horizons, -- Their end times
  step_counts, brackets, tolerances, max_iterations,
  array_to_string(list_sort(flatten(list(records))), ' ') AS records
FROM alike
GROUP BY case_name, step_counts, brackets, tolerances, max_iterations
ORDER BY ALL
