dtmc
const double f0;
const double f1;
const double f2;
const double f3;
const double f4;
module m0
  up0 : bool init true;
  [day] up0 -> f0 : (up0'=false) + 1-f0 : true;
  [day] !up0 -> 1-f0 : (up0'=true) + f0 : true;
endmodule
module m1 = m0 [up0=up1, f0=f1] endmodule
module m2 = m0 [up0=up2, f0=f2] endmodule
module m3 = m0 [up0=up3, f0=f3] endmodule
module m4 = m0 [up0=up4, f0=f4] endmodule
label "safe" = up4;
label "goal" = !up0 & !up1 & !up2 & !up3;
