-- Each cell's explicit march.
SELECT
  c.cell, c.case_name, c.n, c.re, c.horizon, c.mach, c.explicit_error,
  c.horizon = floor(
    c.n * c.n * CASE c.case_name WHEN 'tgv2d' THEN 0.15 WHEN 'tgv3d' THEN 0.075 ELSE 1.5 END + 0.5
  ) AS standard,        -- The cell ends at the paper's end time, so that claims may be judged on it
  t.seconds,            -- The least time of the march
  t.seconds_with_setup, -- The least time of set-up and march together
  c.horizon * c.n * c.n * if(c.case_name = 'tgv3d', c.n, 1) / t.seconds / 1e6 AS mlups, -- Million site updates a second
  concat_ws(' ', c.record, t.records) AS records
FROM cells c LEFT JOIN times t ON t.run = c.record
WHERE c.record IS NOT NULL
ORDER BY c.case_name = 'cavity', c.case_name, c.re, c.n, c.cell
