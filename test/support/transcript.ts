/** The worked example of the protocol, version 1. */
export const TRANSCRIPT = [
  ['>01 HELLO*55E5', '<01 OK proto=1 heaters=8 switches=8 max_ms=30000*649F'],
  ['>02 ARM ch=0 id=1*A93D', '<02 OK*858B'],
  ['>03 BURN ch=0 id=1 ms=8000*9E78', '<03 OK*F33F'],
  ['>04 STATUS*85A9', '<04 OK up=1802450 on=0 id=1 ms=50 end=0 sw=0 mv=7620 ma=1010 dc=125*1EF9'],
  ['>05 ARM ch=1 id=2*A469', '<05 ERR code=4*790E'],
  ['>06 OFF*FD96', '<06 OK*4F7A'],
];
