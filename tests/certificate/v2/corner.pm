// Unless p and q are both 0, state 1 is reached with the chance pq / (p^2 + pq + q^2), which is at most 1/3.
dtmc
const double p;
const double q;
module corner
    s : [0..2];
    [] s=0 -> p*q : (s'=1) + p*p + q*q : (s'=2) + 1 - p*p - p*q - q*q : (s'=0);
    [] s>0 -> true;
endmodule
