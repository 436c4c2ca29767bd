(** Facts about finite sums, and a way to compute them that keeps the numbers short. *)

From Coq Require Import List QArith Lqa.
From Bcap Require Import Auction.

Lemma sum_le l f g : (forall k, In k l -> f k <= g k) -> sum l f <= sum l g.
Proof.
  induction l as [|k l IH]; simpl; intros H; [lra|].
  apply Qplus_le_compat; auto.
Qed.

Lemma sum_eq l f g : (forall k, In k l -> f k == g k) -> sum l f == sum l g.
Proof. intros H; apply Qle_antisym; apply sum_le; intros k Hk; rewrite (H k Hk); lra. Qed.

Lemma sum_plus l f g : sum l (fun k => f k + g k) == sum l f + sum l g.
Proof. induction l; simpl; lra. Qed.

Lemma sum_scale l f c : sum l (fun k => f k * c) == sum l f * c.
Proof. induction l; simpl; lra. Qed.

Lemma sum_swap l m (f : id -> id -> Q) :
  sum l (fun i => sum m (f i)) == sum m (fun j => sum l (fun i => f i j)).
Proof.
  induction l as [|k l IH]; simpl.
  - induction m; simpl; lra.
  - rewrite sum_plus, IH; reflexivity.
Qed.

Definition add_up (over : list id) (term : id -> Q) : Q :=
  fold_left (fun total k => let t := term k in if Qeq_bool t 0 then total else Qred (total + t)) over 0.

Lemma add_up_sum l f : add_up l f == sum l f.
Proof.
  unfold add_up; rewrite <- (Qplus_0_l (sum l f)); generalize 0 at 2 3.
  induction l as [|k l IH]; intros total; cbn [fold_left sum]; [lra|].
  rewrite IH; destruct (Qeq_bool (f k) 0) eqn:E.
  - apply Qeq_bool_iff in E; lra.
  - rewrite Qred_correct; lra.
Qed.
