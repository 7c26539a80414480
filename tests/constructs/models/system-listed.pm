dtmc
const double p;
const double q;
module a
  x : [0..2];
  [go] x<2 -> p : (x'=x+1) + 1-p : (x'=0);
  [rest] x=1 -> (x'=0);
endmodule
module b = a [x=y, p=q] endmodule
module c
  z : [0..2];
  [run] z<2 -> 1/2 : (z'=z+1) + 1/2 : true;
  [] z=1 -> (z'=0);
endmodule
label "goal" = x=2 & z<2;
system (a |[go]| b) ||| c endsystem
