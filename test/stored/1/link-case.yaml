version: 1
antenna: { lengthMm: 300, pointingDeg: 5 }
signal: { name: E1 }
geometry: { altitudeKm: 550, incidenceDeg: 20 }
surface: { kind: soil, moistureFraction: 0.25, rmsHeightM: 0.015 }
thresholds: { snrDb: 3 }
