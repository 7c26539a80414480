dtmc
const double p;
module m
  x : [0..20];
  y : [0..20];
  a : bool;
  b : bool;
  [] x>0 & y>0 -> p : (x'=x-1) + 1-p : (y'=y-1) & (a'=!a);
endmodule
init x+y=7 & x-y=1 & !(a|b) endinit
label "goal" = x=0 & a;
