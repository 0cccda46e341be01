package report

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errChannelClosed = fault.New(fault.Conflict, "channel_closed", "This channel does not take reports now.")
	errNoSuchVersion = fault.New(fault.Invalid, "unknown_questionnaire", "questionnaire_version is not one of this site's.")
	errIDTaken       = fault.New(fault.Conflict, "id_taken", "Something else already has this id or receipt.")
)

// Submit stores a report whole or not at all. The same id with the same receipt
// is a repeat whose reply was lost: it succeeds and stores nothing.
func (s *Service) Submit(ctx context.Context, visitor account.Actor, in wire.NewReport) (wire.CreatedReport, error) {
	// Whoever else the sender is, they write as this report's whistleblower.
	author := account.Actor{Site: visitor.Site, Role: account.Whistleblower, ReportID: in.ID}
	return wire.CreatedReport{ID: in.ID}, s.DB.Write(ctx, visitor.Site, func(tx *store.Tx) error {
		if _, err := account.CheckKeyPair("wb_", in.WBPublicKey, in.WBEncPrivateKey, tx.Now); err != nil {
			return err
		}
		if repeated, err := isRepeat(tx, in); repeated || err != nil {
			return err
		}
		report, err := addReport(tx, in)
		if err != nil {
			return err
		}
		v := &visit{tx: tx, actor: author, report: report}
		answers := store.Item{ID: protocol.ItemID(in.ID), Kind: protocol.KindAnswers}
		if err := v.add(answers, in.EncAnswers); err != nil {
			return err
		}
		for _, file := range in.Files {
			if err := v.addFile(file); err != nil {
				return err
			}
		}
		return nil
	})
}

func isRepeat(tx *store.Tx, in wire.NewReport) (bool, error) {
	receipt, err := tx.Receipt(account.Digest(in.ReceiptHash))
	if err == nil && receipt.ReportID == in.ID {
		return true, nil
	}
	if errors.Is(err, fault.NotFound) {
		_, err = tx.Report(in.ID)
	}
	if errors.Is(err, fault.NotFound) {
		return false, nil
	}
	return false, cmp.Or(err, error(errIDTaken))
}

// addReport stores a report's row, receipt and recipients.
func addReport(tx *store.Tx, in wire.NewReport) (store.Report, error) {
	channel, err := tx.Channel(in.ChannelID)
	if err != nil {
		return store.Report{}, err
	}
	if err := checkRecipients(tx, channel, in.RecipientIDs); err != nil {
		return store.Report{}, err
	}
	report := store.Report{
		ID: in.ID, ChannelID: channel.ID, CreatedAt: tx.Now, WBPublicKey: in.WBPublicKey,
		QuestionnaireVersion: cmp.Or(in.QuestionnaireVersion, channel.QuestionnaireVersion),
		WBAccessEndsAt:       tx.Now.AddDate(0, 0, channel.AccessDays),
	}
	questionnaire, err := tx.QuestionnaireVersion(report.QuestionnaireVersion)
	if errors.Is(err, fault.NotFound) {
		return report, errNoSuchVersion
	} else if err != nil {
		return report, err
	}
	report.TitleQuestion = titleQuestion(questionnaire)
	if err := tx.AddReport(&report); err != nil {
		return report, err
	}
	for _, id := range in.RecipientIDs {
		if err := tx.AddRecipient(report, id); err != nil {
			return report, err
		}
	}
	return report, tx.AddReceipt(store.Receipt{
		ReportID: in.ID, Digest: account.Digest(in.ReceiptHash), WBEncPrivateKey: in.WBEncPrivateKey,
	})
}

// checkRecipients relies on chosen being non-empty and free of repeats.
func checkRecipients(tx *store.Tx, channel store.Channel, chosen []wire.UserID) error {
	ready, err := tx.ReadyMembers(channel.ID, wire.RoleRecipient)
	if err != nil {
		return err
	}
	if channel.Disabled || len(ready) == 0 {
		return errChannelClosed
	}
	if !channel.ChooseRecipients && len(chosen) != len(ready) {
		return errReadersChanged
	}
	for _, id := range chosen {
		if !slices.ContainsFunc(ready, withID(id)) {
			return errReadersChanged
		}
	}
	return nil
}

// titleQuestion picks the first short text, or failing that the first long one.
func titleQuestion(questionnaire wire.Questionnaire) string {
	for _, wanted := range []wire.QuestionType{wire.ShortText, wire.LongText} {
		for _, step := range questionnaire.Steps {
			for _, question := range step.Questions {
				if question.Type == wanted {
					return question.ID
				}
			}
		}
	}
	return ""
}
