package store

import (
	"bufio"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
	"time"
)

var (
	kills = flag.Int("kills", 16, "how often to kill a process that is erasing")
	// victimDatabase makes the test binary the process that is killed.
	victimDatabase = flag.String("victim", "", "erase in this database until killed")
)

// Each round adds a block of rows and erases the oldest, so the rows are always those of some round.
const (
	rowsPerRound = 300
	roundsKept   = 8
)

func rowsAfterRound(round int) (numbers []int) {
	for number := max(0, round-roundsKept) * rowsPerRound; number < round*rowsPerRound; number++ {
		numbers = append(numbers, number)
	}
	return numbers
}

// eraseUntilKilled prints the number of each round that is committed.
func eraseUntilKilled(t *testing.T) {
	fmt.Println(0)
	s := &secrets{t: t, path: *victimDatabase}
	s.open()
	for {
		var round int
		s.write(func(tx *Tx) error {
			next, err := queryOne(tx, single[int], `SELECT coalesce(max(expires_at) + 1, 0) FROM spent_challenges WHERE site_id = $1`)
			check(t, err)
			for number := next; number < next+rowsPerRound; number++ {
				check(t, tx.exec(insertSecret, secretRow(number), number))
			}
			round = next/rowsPerRound + 1
			return tx.erase([]string{`DELETE FROM spent_challenges WHERE site_id = $1 AND expires_at < $2`}, (round-roundsKept)*rowsPerRound)
		})
		fmt.Println(round)
		check(t, s.Scrub(t.Context(), round%3 == 0))
	}
}

func TestAKillWhileErasingDamagesNothing(t *testing.T) {
	if *victimDatabase != "" {
		eraseUntilKilled(t)
	}
	s := newSecrets(t)
	confirmed := 0
	for kill := range *kills {
		// Some kills follow a commit, and some fall into the conversion of a database of the first release.
		linesBeforeKill := 2 + s.random.IntN(3)
		if kill%4 == 3 {
			s.asAnotherProgram(`PRAGMA auto_vacuum = none; VACUUM`)
			linesBeforeKill = 1
		}
		check(t, s.Close())
		victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^"+t.Name()+"$", "-victim", s.path)
		output, err := victim.StdoutPipe()
		check(t, err)
		check(t, victim.Start())
		for lines := bufio.NewScanner(output); lines.Scan(); {
			round, err := strconv.Atoi(lines.Text())
			check(t, err)
			confirmed = max(confirmed, round)
			if linesBeforeKill--; linesBeforeKill == 0 {
				time.Sleep(time.Duration(s.random.Float64() * s.random.Float64() * float64(100*time.Millisecond)))
				check(t, victim.Process.Kill())
			}
		}
		_ = victim.Wait()

		s.open()
		if slices.Equal(s.stored(), rowsAfterRound(confirmed+1)) {
			confirmed++
		}
		s.live, s.next = rowsAfterRound(confirmed), confirmed*rowsPerRound
		// Only a conversion that was cut off needs more than the reminder.
		check(t, s.Scrub(t.Context(), kill%4 == 3))
		s.requireWholeAndClean()
		// The scrub that follows a server's start also removes a round that was never committed.
		s.next += rowsPerRound
		check(t, s.Scrub(t.Context(), true))
		s.requireWholeAndClean()
	}
}
