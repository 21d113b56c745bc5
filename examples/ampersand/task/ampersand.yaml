name: ampersand
kinds: ".*"  # the error kinds that the check answers for, in corpora that name kinds
adapt: all
