dtmc
const hold;
const int k = floor(log(10, 2));
module m
  x : [0..9];
  a : bool;
  b : bool;
  [] x<9 -> hold : (x'=x+1) & (a'=x%k=0) + 1-hold : (x'=min(9, x+2*x%3+1)) & (b'=atMostOneOf(a, b, x>4));
  [] x=9 -> true;
endmodule
label "goal" = x=9 & exactlyOneOf(a, b) & atLeastOneOf(b, x<3);
