-- The least-squares fit of ρ_obs = max(ρ_floor, C_ρ Ma), trying each point as the last one on the floor.
WITH points AS (
  SELECT n, mach, contraction, records FROM contractions
  WHERE experiment = 'contraction-map' AND scheme = 'macro' AND contraction IS NOT NULL
), fits AS (
  SELECT
    knee.n, knee.mach AS knee,
    avg(p.contraction) FILTER (p.mach <= knee.mach) AS floor,
    sum(p.contraction * p.mach) FILTER (p.mach > knee.mach) / sum(p.mach * p.mach) FILTER (p.mach > knee.mach) AS slope
  FROM points knee JOIN points p ON p.n = knee.n
  GROUP BY knee.n, knee.mach
), scored AS (
  SELECT
    f.*, sqrt(avg((p.contraction - greatest(f.floor, f.slope * p.mach)) ** 2)) AS misfit,
    string_agg(p.records, ' ' ORDER BY p.records) AS records
  FROM fits f JOIN points p ON p.n = f.n
  WHERE f.slope IS NOT NULL
  GROUP BY f.n, f.knee, f.floor, f.slope
)
SELECT
  n,
  floor,  -- ρ_floor
  slope,  -- C_ρ
  misfit, -- The RMS distance of the points from the fit
  records
FROM scored
QUALIFY row_number() OVER (PARTITION BY n ORDER BY misfit, knee) = 1
ORDER BY n
