# Counts the results in .trx files, and names each test that was skipped, that failed, or that is too slow for the quick tier.
BEGIN { RS = "<"; slow_s = 10 }

function attribute(name) {
  return match($0, " " name "=\"[^\"]*") ? substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 3) : ""
}

/^UnitTestResult / {
  test = attribute("testName")
  sub(/\(.*/, "", test)
  outcome = attribute("outcome")
  count[outcome]++
  if (outcome == "Failed") print "Failed " test
  split(attribute("duration"), time, ":")
  test_s = 3600 * time[1] + 60 * time[2] + time[3]
  if (quick == "true" && test_s > slow_s) printf "%s took %d s, which is too slow for [Quick].\n", test, test_s
}

# A skipped test's message says what it needs. The cases of one theory are named once.
/^Message>/ && outcome == "NotExecuted" && !named[test]++ { print "Skipped " test ". " substr($0, length("Message>") + 1) }

END { printf "%d passed, %d failed, %d skipped in %d s\n", count["Passed"], count["Failed"], count["NotExecuted"], seconds }
