; Is there a setting that keeps the room between 19 and 22 degrees, whatever the weather?
(set-logic LRA)
(declare-const heat Real)
(define-fun room ((outside Real)) Real (+ (* 3 heat) (/ outside 5)))
(define-fun comfortable ((coldest Real)) Bool
  (forall ((outside Real)) (=> (<= coldest outside 10) (<= 19 (room outside) 22))))

(push 1)
(assert (comfortable (- 10)))
(check-sat)
(pop 1)

(assert (comfortable (- 5)))
(check-sat)
(get-model)
