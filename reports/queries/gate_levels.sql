-- Each gate on the scale of `error_rel`, where that is a multiple of the error that the gate tests.
SELECT
  g.cell, g.gate,
  CASE
    WHEN g.measure = 'error_rel' THEN g.bound
    WHEN r.case_name = 'tgv2d' THEN g.bound / r.velocity_rms
  END AS level, -- The bound; null for the 3D matched gate, which has another reference
  r.record AS records
FROM gates g JOIN runs r ON r.cell = g.cell AND r.role = 'baseline'
ORDER BY g.cell, g.gate
