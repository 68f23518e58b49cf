-- Inner iterations on the cavity's BDF2 steps, with and without the kinetic correction.
SELECT
  r.n, r.re, r.scheme,
  avg(s.iterations) AS mean_iterations, -- Inner iterations a step, the BDF1 start left out
  r.record AS records
FROM runs r JOIN steps s ON s.record = r.record
WHERE r.experiment = 'operator-check' AND s.step > 1
GROUP BY r.record, r.n, r.re, r.scheme
ORDER BY r.n, r.re, r.scheme, r.record
