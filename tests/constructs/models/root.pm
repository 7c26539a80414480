dtmc
const double p;
const double half = pow(0.25, 0.5);
module m
  x : [0..3];
  [] x<2 -> half*p : (x'=x+1) + 1-half*p : (x'=3);
  [] x>1 -> true;
endmodule
label "goal" = x=2;
