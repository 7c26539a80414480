// Unless p and q are both 0, state 2 is reached with the chance (p + 2q) / (3p + 3q).
dtmc
const double p;
const double q;
module race
    s : [0..3];
    [] s=0 -> p/3 + 2*q/3 : (s'=2) + 2*p/3 + q/3 : (s'=1) + 1-p-q : (s'=0);
    [] s=1 -> (s'=3);
    [] s>1 -> true;
endmodule
