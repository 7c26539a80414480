// State 1 is reached with the chance p / (p + q).
dtmc
const double p;
const double q;
module quotient
    s : [0..2];
    [] s=0 -> p/(p+q) : (s'=1) + q/(p+q) : (s'=2);
    [] s>0 -> true;
endmodule
