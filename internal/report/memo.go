package report

import (
	"fmt"
	"sync"

	"letterlock/internal/questionnaire"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

const memoSize = 256

// memo keeps results that depend only on their key, so that the one writer does not wait for them again.
type memo[V any] struct {
	mutex  sync.Mutex
	values map[string]V
}

func (m *memo[V]) put(key string, value V) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.values == nil || len(m.values) >= memoSize {
		m.values = map[string]V{}
	}
	m.values[key] = value
}

func (m *memo[V]) get(key string, compute func() (V, error)) (value V, err error) {
	m.mutex.Lock()
	value, known := m.values[key]
	m.mutex.Unlock()
	if !known {
		if value, err = compute(); err == nil {
			m.put(key, value)
		}
	}
	return value, err
}

var (
	parsedKeys     memo[*protocol.PublicKey]
	titleQuestions memo[string]
)

func storedKey(armored string) (*protocol.PublicKey, error) {
	key, err := parsedKeys.get(armored, func() (*protocol.PublicKey, error) { return protocol.ParsePublicKey(armored) })
	if err != nil {
		return nil, fmt.Errorf("stored public key: %w", err)
	}
	return key, nil
}

// titleQuestion relies on a version being named after its content.
func titleQuestion(tx *store.Tx, version string) (string, error) {
	if known, err := tx.HasQuestionnaireVersion(version); err != nil {
		return "", err
	} else if !known {
		return "", errNoSuchVersion
	}
	return titleQuestions.get(version, func() (string, error) {
		questions, err := tx.QuestionnaireVersion(version)
		return questionnaire.TitleQuestion(questions), err
	})
}
