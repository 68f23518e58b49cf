-- What the Λ and ν sweeps come to: Figure 5(b) and (c).
SELECT
  c.n, c.re, c.scheme,
  min(c.contraction) AS lowest,  -- The best ρ_obs on both axes
  max(c.contraction) AS highest, -- The worst that converged
  max(c.nu) FILTER (c.missing IS NOT NULL AND c.nu < 1 / 6) AS threshold_nu, -- The largest ν below 1/6 that diverges
  max(p.value) AS predicted_nu,                                -- The linear Fourier analysis's threshold
  abs(predicted_nu / threshold_nu - 1) AS prediction_gap,      -- Their relative distance
  if(threshold_nu IS NULL, 'never diverges', NULL) AS missing,
  concat_ws(' ', string_agg(c.records, ' ' ORDER BY c.records), max(p.record)) AS records
FROM contractions c
LEFT JOIN probes p ON p.quantity = 'threshold_nu' AND c.scheme = 'macro' AND (p.n, p.re) = (c.n, c.re)
WHERE c.experiment IN ('magic-sweep', 'viscosity-sweep')
GROUP BY c.n, c.re, c.scheme
HAVING count(DISTINCT c.experiment) = 2
ORDER BY c.n, c.re, c.scheme
