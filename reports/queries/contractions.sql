-- ρ_obs on the first BDF2 step of the periodic contraction tests, with the analytic factors beside it.
SELECT
  r.experiment, r.n, r.re, r.scheme, r.dt, r.nu, r.magic, r.mach,
  if(r.outcome = 'converged' OR r.scheme = 'picard', s.contraction, NULL) AS contraction, -- ρ_obs on step 2
  (1 - 0.75 / r.dt) / (1 + 0.75 / r.dt) AS gamma, -- γ, the predicted factor of a Picard sweep
  abs(6 * r.nu - 1) / (6 * r.nu + 1) AS eta,      -- η(ν), the even ghost modes' survival
  if(r.outcome = 'converged', NULL, 'diverges') AS missing,
  r.record AS records
FROM runs r LEFT JOIN steps s ON s.record = r.record AND s.step = 2
WHERE r.experiment IN ('picard-tail', 'magic-sweep', 'viscosity-sweep', 'contraction-map')
ORDER BY r.experiment, r.scheme, r.n, r.re, r.nu, r.magic, r.record
