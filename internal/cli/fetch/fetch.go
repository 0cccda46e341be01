// Package fetch saves a recipient's reports, decrypted, to a folder. It trusts
// neither the server nor the whistleblower, and one bad item never hides the others.
package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"letterlock/client"
	"letterlock/internal/cli/remote"
	"letterlock/internal/printable"
	"letterlock/internal/typed"
	"letterlock/wire"
)

var reportID = regexp.MustCompile(`^[0-9a-f]{32}$`)

// Options say what to save, and where.
type Options struct {
	Folder string
	// Reports are ids or numbers. None means all.
	Reports []string
	// Out gets the folder of each report, and Problems whatever could not be saved.
	Out, Problems io.Writer
}

type fetcher struct {
	Options
	session  *client.Session
	statuses wire.Statuses
	problems int
}

// Run saves reports, and fails at the end if any part of them is missing.
func Run(ctx context.Context, session *client.Session, options Options) error {
	if session.User.PasswordChangeNeeded {
		return errors.New("this account has no password of its own yet; sign in with a browser first")
	}
	if session.User.Role != wire.RoleRecipient {
		return errors.New("only a recipient has reports, and this account is not one")
	}
	f := &fetcher{Options: options, session: session}
	inbox, err := session.Inbox(ctx)
	if err != nil {
		return fmt.Errorf("list the reports: %w", err)
	}
	if err := session.Call(ctx, "GET /statuses", nil, &f.statuses); err != nil {
		return fmt.Errorf("list the statuses: %w", err)
	}
	if err := os.MkdirAll(f.Folder, 0o700); err != nil {
		return err
	}
	if len(inbox) == 0 {
		fmt.Fprintln(f.Out, "There are no reports.")
	}
	for _, summary := range f.selected(inbox) {
		err := f.save(ctx, summary)
		if isFatal(err) {
			return fmt.Errorf("stopped at report %d; run this again to carry on: %w", summary.Number, err)
		} else if err != nil {
			f.complain("Report %d: %v", summary.Number, err)
		}
	}
	if f.problems > 0 {
		return fmt.Errorf("everything was saved but the %d named above", f.problems)
	}
	return nil
}

// isFatal reports whether everything after err would fail in the same way.
func isFatal(err error) bool {
	problem, isRefusal := errors.AsType[*wire.Problem](err)
	return errors.Is(err, context.Canceled) || errors.Is(err, remote.ErrUnreachable) || (isRefusal && problem.Status == http.StatusUnauthorized)
}

func (f *fetcher) complain(format string, args ...any) {
	f.problems++
	fmt.Fprintln(f.Problems, printable.Line(fmt.Sprintf(format, args...)))
}

func (f *fetcher) selected(inbox []wire.Summary) []wire.Summary {
	if len(f.Reports) == 0 {
		return inbox
	}
	var selected []wire.Summary
	for _, wanted := range f.Reports {
		name := strings.TrimPrefix(typed.Fold(wanted), "#")
		i := slices.IndexFunc(inbox, func(s wire.Summary) bool { return name == string(s.ID) || name == strconv.FormatInt(s.Number, 10) })
		if i < 0 {
			f.complain("Report %s: you have no report with this number or id", wanted)
		} else {
			selected = append(selected, inbox[i])
		}
	}
	return selected
}

func (f *fetcher) save(ctx context.Context, summary wire.Summary) error {
	if !reportID.MatchString(string(summary.ID)) {
		return errors.New("the server gave it a malformed id")
	}
	report, err := f.session.Report(ctx, summary.ID)
	if err != nil {
		return err
	}
	if err := f.session.Call(ctx, "POST /reports/"+string(summary.ID)+"/exports", nil, nil); err != nil {
		return fmt.Errorf("record the export: %w", err)
	}
	folder, err := openFolder(f.Folder, fmt.Sprintf("report-%d-%s", summary.Number, summary.ID[:8]))
	if err != nil {
		return err
	}
	defer folder.Close()
	record := newRecord(report, f.statuses)
	for i, file := range report.Files {
		if record.Files[i].Problem != "" {
			continue
		}
		err := folder.saveFile(file.ID, record.Files[i].Path, func(w io.Writer) error { return f.session.Download(ctx, summary.ID, file.DespiteDoubt(), w) })
		if isFatal(err) {
			return err
		} else if err != nil {
			record.Files[i].Path, record.Files[i].Problem = "", describeProblem(err)
		}
	}
	for _, problem := range record.problems() {
		f.complain("Report %d: %s", summary.Number, problem)
	}
	for _, doubt := range record.doubts() {
		fmt.Fprintln(f.Problems, printable.Line(fmt.Sprintf("Warning: report %d: %s", summary.Number, doubt)))
	}
	if err := folder.write("report.json", record.writeJSON); err != nil {
		return err
	}
	if err := folder.write("report.txt", record.writeText); err != nil {
		return err
	}
	fmt.Fprintf(f.Out, "%s (files: %d downloaded, %d already there)\n", folder.Name(), folder.downloaded, folder.kept)
	return nil
}
