dtmc
// A walk across N by N cells, which can fail at each step. No two of its states are alike.
const int N;
const double p;
const double q;
module walk
  x : [0..N];
  y : [0..N];
  lost : bool;
  [] !lost & x<N & y<N & mod(x*y, 7)<3 -> p : (x'=x+1) + 1-p : (y'=y+1);
  [] !lost & x<N & y<N & mod(x*y, 7)>2 -> q/2 : (x'=x+1) + 1-q/2 : (y'=y+1);
  [] !lost & x<N & y=N -> (lost'=true);
  [] lost | x=N -> true;
endmodule
label "goal" = x=N;
