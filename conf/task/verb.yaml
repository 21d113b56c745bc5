name: verb
# The error kinds that the check answers for, in corpora that name kinds: Cambridge's, then ERRANT's.
kinds: "RV|R:VERB"
