format: 1
name: NHD-C0216CIZ
summary: Newhaven NHD-C0216CiZ
chip: ST7032
bus: i2c
supply:
  vdd_volts: 3.3
  booster_steps: 2
wiring:
  columns: [1-80]
  rows: [1-16]
dots:
  size_mm: [0.45, 0.55]
  pitch_mm: [0.50, 0.60]
  cell: [5, 8]
  cell_pitch_mm: [2.95, 5.25]
  viewing_area_mm: [51.0, 14.0]
glass:
  type: fstn
  polariser: transflective
  backlight: true
  vop_volts: 4.95
  duty: 17
  bias: 5
  contrast_ratio: 10
  turn_on_ms: 250
  turn_off_ms: 200
  viewing_degrees: {left: 30, right: 30, up: 45, down: 60}
init: |
  reset
  wait 40ms
  cmd 38             # 8 bits, two lines
  wait 30us
  cmd 39             # instruction table 1
  wait 30us
  cmd 14             # 1/5 bias, oscillator
  wait 30us
  cmd 78             # contrast, low bits
  wait 30us
  cmd 55             # booster on, contrast high bits
  wait 30us
  cmd 6D             # follower on: V0 = 4.95 V
  wait 200ms
  cmd 38             # back to table 0
  wait 30us
  cmd 0C             # display on
  wait 30us
  cmd 01             # clear
  wait 2ms
  cmd 06             # the address counts up
  wait 30us
sources:
  - NewhavenDisplay/NHD-C0216CiZ_Example, for the init
  - Sitronix ST7032 datasheet v1.4
assumptions:
  - >-
    The glass is taken to be made for the V0 that the vendor's example gives. The init here adds
    the datasheet's waits and leaves the icons off.
  - Dot geometry, glass type and backlight are typical of such modules, and not from a drawing.
  - >-
    The module's own optical figures were not to hand. Contrast, response and viewing angles are
    those of the MI1602D-G.
