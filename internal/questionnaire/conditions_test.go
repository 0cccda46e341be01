package questionnaire

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	"letterlock/wire"
)

// scripted answers from a vector, and notes what it is asked.
type scripted struct {
	given map[string]any
	asked *[]string
}

func (scripted) Begin(wire.Step) {}

func (s scripted) Answer(q wire.Question) (any, error) {
	*s.asked = append(*s.asked, q.ID)
	var values []string
	if list, isList := s.given[q.ID].([]any); isList {
		for _, value := range list {
			values = append(values, fmt.Sprint(value))
		}
	} else if value := s.given[q.ID]; value != nil {
		values = []string{fmt.Sprint(value)}
	}
	return Answer(q, values)
}

func (s scripted) Entry(group wire.Question, offered, _ int) (Respondent, error) {
	entries, _ := s.given[group.ID].([]any)
	if offered == 0 {
		*s.asked = append(*s.asked, group.ID)
	}
	switch {
	case offered < len(entries):
		return scripted{entries[offered].(map[string]any), s.asked}, nil
	case offered == 0:
		return scripted{nil, s.asked}, nil
	}
	return nil, nil
}

func TestConditionVectors(t *testing.T) {
	var vectors struct {
		Questionnaire wire.Questionnaire
		Cases         []struct {
			Name  string
			Given map[string]any
			Asked []string
		}
	}
	if err := json.Unmarshal(must(os.ReadFile("../../protocol/testdata/conditions.json")), &vectors); err != nil {
		t.Fatal(err)
	}
	if err := Check(vectors.Questionnaire); err != nil {
		t.Fatal(err)
	}
	for _, vector := range vectors.Cases {
		var asked []string
		must(Fill(vectors.Questionnaire, scripted{vector.Given, &asked}))
		if !slices.Equal(asked, vector.Asked) {
			t.Errorf("%s: asked %q, want %q", vector.Name, asked, vector.Asked)
		}
	}
}
