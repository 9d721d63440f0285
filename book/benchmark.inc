Measured on Intel(R) Xeon(R) Processor @ 2.00GHz, 2 cores, Linux, with Python 3.11.7, imlib 0.2.0, numba 0.68.1, numpy 2.4.6, cynetdiff 0.1.18, pynetim 0.5.5.

A new Python imports imlib and runs a cascade in 1.70 s.

### Growth

| network | edges | cascade size | ns per node reached | IMM's RR sets | IMM (s) | ns per arc that IMM covers | peak (MB) |
| --- | --- | --- | --- | --- | --- | --- | --- |
| cond-mat | 47,594 | 1,168 | 31 | 1,366,848 | 0.36 | 7.4 | 210 |
| cond-mat-2005 | 175,693 | 2,701 | 30 | 1,588,224 | 0.59 | 3.7 | 226 |
| gowalla | 950,327 | 35,764 | 79 | 650,979 | 0.52 | 2.3 | 302 |
| generated | 9,499,539 | 78,963 | 283 | 4,182,866 | 14.36 | 13.0 | 1,220 |

### Cascades

| cascades on | imlib (µs) | cynetdiff (µs) | pynetim (µs) | speed-up | two threads | the three spreads |
| --- | --- | --- | --- | --- | --- | --- |
| astro-ph, IC(0.01) | 5.5 | 171 | 236 | 31.3× | 1.55× | 199, 199, 199 |
| cond-mat, IC(0.06) | 16.0 | 182 | 179 | 11.1× | 1.43× | 489, 489, 489 |
| astro-ph, WeightedCascade() | 79.6 | 668 | 854 | 8.4× | 1.69× | 1520, 1519, 1520 |

### Selection on nethept

| imlib | against | its time (s) | one thread (s) | two threads (s) | our spread | its spread |
| --- | --- | --- | --- | --- | --- | --- |
| imm | pynetim's IMM | 5.0 | 0.36 (14.0×) | 0.31 (16.5×) | 965 | 964 |
| imm, published | pynetim's IMM | 4.9 | 0.62 (8.0×) | 0.53 (9.2×) | 965 | 964 |
| celf | CELF on cynetdiff | 109.8 | 0.24 (452.6×) | 0.20 (555.9×) | 964 | 965 |

### Other selections

| method | network and model | RR sets | one thread (s) | spread | guarantee |
| --- | --- | --- | --- | --- | --- |
| opim-c, ε = 0.02 | nethept, WeightedCascade() | 145,920 | 0.11 | 949 | holds |
| opim-c, ε = 0.02 | epinions, WeightedCascade() | 22,440 | 0.09 | 11,836 | holds |
| opim-c, ε = 0.02 | gowalla, WeightedCascade() | 12,432 | 0.08 | 34,441 | holds |
| imm, ε = 0.1 | cond-mat, IC(0.1) | 908,544 | 0.71 | 1,639 | holds |
| imm, ε = 0.1 | epinions, IC(0.05) | 1,540,165 | 10.35 | 5,868 | holds |
| imm, ε = 0.1 | cond-mat, SIR(0.03, 0.5) | 3,116,480 | 2.05 | 492 | holds |

### The ceiling

| network and model | ceiling | its time (s) | greedy | greedy's time (s) | certified |
| --- | --- | --- | --- | --- | --- |
| astro-ph, IC(0.01) | 213.2 | 2.2 | 206.1 | 2.2 | 96.7 % |
| cond-mat, IC(0.06) | 565.8 | 3.0 | 545.2 | 4.1 | 96.3 % |
| facebook, WeightedCascade() | 1255.1 | 1.2 | 1219.9 | 0.1 | 97.2 % |

