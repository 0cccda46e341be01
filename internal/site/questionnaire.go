package site

import (
	"cmp"
	"context"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/questionnaire"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/protocol"
	"letterlock/wire"
)

const maxQuestionnaires = 500

var (
	errTooManyQuestionnaires = fault.New(fault.TooLarge, "too_many_questionnaires", "A site has at most %d questionnaires.", maxQuestionnaires)
	errQuestionnaireInUse    = fault.New(fault.Conflict, "questionnaire_in_use", "A channel uses this questionnaire, or it is the last one.")
)

// Questionnaires lists the site's questionnaires.
func (s *Service) Questionnaires(ctx context.Context, caller account.Staff) (list wire.Questionnaires, err error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return list, err
	}
	err = s.DB.Read(ctx, caller.Site, func(tx *store.Tx) error {
		ids, err := tx.QuestionnaireIDs()
		for _, id := range ids {
			current, err := tx.Questionnaire(id)
			if err != nil {
				return err
			}
			list.Questionnaires = append(list.Questionnaires, wire.StoredQuestionnaire{ID: id, Questionnaire: current})
		}
		return err
	})
	return list, err
}

// Questionnaire returns one questionnaire in the form that can be imported again.
func (s *Service) Questionnaire(ctx context.Context, caller account.Staff, id wire.QuestionnaireID) (wire.Questionnaire, error) {
	return inspect(ctx, s, caller, func(tx *store.Tx) (wire.Questionnaire, error) { return tx.Questionnaire(id) })
}

// CurrentQuestionnaire returns one questionnaire with the version that a save of it must name.
func (s *Service) CurrentQuestionnaire(ctx context.Context, caller account.Staff, id wire.QuestionnaireID) (wire.VersionedQuestionnaire, error) {
	stored, err := s.Questionnaire(ctx, caller, id)
	if err != nil {
		return wire.VersionedQuestionnaire{}, err
	}
	current, err := versionOf(stored)
	return wire.VersionedQuestionnaire{Questionnaire: stored, Versioned: current}, err
}

// CreateQuestionnaire adds a questionnaire. If the caller chooses its id, a repeat stores nothing more, and
// anything else under that id is refused.
func (s *Service) CreateQuestionnaire(ctx context.Context, caller account.Staff, in wire.NewQuestionnaire) (wire.StoredQuestionnaire, error) {
	created := wire.StoredQuestionnaire{ID: cmp.Or(in.ID, protocol.NewID[wire.QuestionnaireID]()), Questionnaire: in.Questionnaire}
	return created, s.administer(ctx, caller, "questionnaire_created", func(tx *store.Tx) (string, error) {
		ids, err := tx.QuestionnaireIDs()
		if err != nil {
			return "", err
		}
		if slices.Contains(ids, created.ID) {
			stored, err := tx.Questionnaire(created.ID)
			if err != nil {
				return "", err
			}
			if err := checkSave(wire.Versioned{}, stored, in.Questionnaire); err != nil {
				return "", err
			}
			return "", version.ErrChanged
		}
		if len(ids) >= maxQuestionnaires {
			return "", errTooManyQuestionnaires
		}
		return in.Name, saveQuestionnaire(tx, created.ID, in.Questionnaire)
	})
}

// ImportQuestionnaire adds a questionnaire from a file, under an id that may be empty. It never replaces one.
func (s *Service) ImportQuestionnaire(ctx context.Context, caller account.Staff, id wire.QuestionnaireID, file []byte) (imported wire.ImportedQuestionnaire, err error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return imported, err
	}
	read, omissions, err := questionnaire.Read(file)
	if err != nil {
		return imported, err
	}
	stored, err := s.CreateQuestionnaire(ctx, caller, wire.NewQuestionnaire{ID: id, Questionnaire: read})
	return wire.ImportedQuestionnaire{StoredQuestionnaire: stored, NotCarriedOver: omissions}, err
}

// UpdateQuestionnaire makes a new version current. Reports keep the one that they answered.
func (s *Service) UpdateQuestionnaire(ctx context.Context, caller account.Staff, id wire.QuestionnaireID, in wire.VersionedQuestionnaire) error {
	return s.administer(ctx, caller, "questionnaire_changed", func(tx *store.Tx) (string, error) {
		stored, err := tx.Questionnaire(id)
		if err != nil {
			return "", err
		}
		if err := checkSave(in.Versioned, stored, in.Questionnaire); err != nil {
			return "", err
		}
		return in.Name, saveQuestionnaire(tx, id, in.Questionnaire)
	})
}

// DeleteQuestionnaire deletes a questionnaire that no channel uses.
func (s *Service) DeleteQuestionnaire(ctx context.Context, caller account.Staff, id wire.QuestionnaireID) error {
	return s.administer(ctx, caller, "questionnaire_deleted", func(tx *store.Tx) (string, error) {
		current, err := tx.Questionnaire(id)
		if err != nil {
			return "", err
		}
		ids, err := tx.QuestionnaireIDs()
		if err != nil {
			return "", err
		}
		channels, err := tx.Channels()
		if err != nil {
			return "", err
		}
		if len(ids) == 1 || slices.ContainsFunc(channels, func(c store.Channel) bool { return c.QuestionnaireID == id }) {
			return "", errQuestionnaireInUse
		}
		return current.Name, tx.DeleteQuestionnaire(id)
	})
}

func saveQuestionnaire(tx *store.Tx, id wire.QuestionnaireID, q wire.Questionnaire) error {
	if err := questionnaire.Check(q); err != nil {
		return err
	}
	return tx.SaveQuestionnaire(id, q)
}
