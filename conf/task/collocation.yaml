name: collocation
# The error kinds that the check answers for: Cambridge's, NUCLE's, then ERRANT's.
kinds: "R[VNJY]|CL|Wci|R:(VERB|NOUN|ADJ|ADV)"
