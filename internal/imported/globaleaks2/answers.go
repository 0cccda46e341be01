package globaleaks2

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"letterlock/internal/questionnaire"
	"letterlock/wire"
)

// answer is a node of the old answer tree: a leaf with a value, or a list of entries.
type answer struct {
	value   string
	entries []entry
}

type entry map[string]answer

// leaves returns every value under an answer that says anything.
func (a answer) leaves() (values []string) {
	if a.value != "" && a.value != "None" {
		values = append(values, a.value)
	}
	for _, entry := range a.entries {
		for _, key := range slices.Sorted(maps.Keys(entry)) {
			values = append(values, entry[key].leaves()...)
		}
	}
	return values
}

func (a answer) isGrouped() bool {
	return slices.ContainsFunc(a.entries, func(e entry) bool {
		return slices.ContainsFunc(slices.Collect(maps.Values(e)), func(inner answer) bool { return len(inner.entries) > 0 })
	})
}

// readAnswers returns a report's root answers by field id.
func (im *importer) readAnswers(reportID string) entry {
	byGroup := map[string][]row{}
	for _, old := range im.old.lookUp("fieldanswer", "internaltip_id", reportID) {
		// Up to version 29, the parent is in a link table.
		link := first(im.old.lookUp("fieldanswergroup_fieldanswer", "fieldanswer_id", old.text("id")))
		group := cmp.Or(old.text("fieldanswergroup_id"), link.text("fieldanswergroup_id"))
		byGroup[group] = append(byGroup[group], old)
	}
	var read func(group string) entry
	read = func(group string) entry {
		members, result := byGroup[group], entry{}
		// Each group is read once, even if the links go round in a circle.
		delete(byGroup, group)
		for _, old := range members {
			var node answer
			if old.isSet("is_leaf") {
				node.value = old.text("value")
			} else {
				groups := im.old.lookUp("fieldanswergroup", "fieldanswer_id", old.text("id"))
				slices.SortStableFunc(groups, func(a, b row) int { return cmp.Compare(a.number("number"), b.number("number")) })
				for _, inner := range groups {
					node.entries = append(node.entries, read(inner.text("id")))
				}
			}
			// An identity that was given later stands beside the empty one from before.
			if len(node.leaves()) > 0 {
				result[old.text("key")] = node
			}
		}
		return result
	}
	return read("")
}

// convertEntry puts answers in Letterlock's shapes. One to no known field is kept as text under its key.
func convertEntry(fields []questionnaire.Field, old entry) map[string]any {
	answers := map[string]any{}
	for key, node := range old {
		if i := slices.IndexFunc(fields, func(f questionnaire.Field) bool { return f.ID == key }); i >= 0 {
			answers[key] = convertAnswer(fields[i], node)
		} else {
			answers[key] = strings.Join(node.leaves(), "\n")
		}
	}
	return answers
}

func convertAnswer(field questionnaire.Field, node answer) any {
	switch field.NearestType() {
	case wire.Group:
		entries := []map[string]any{}
		for _, old := range node.entries {
			entries = append(entries, convertEntry(field.Children, old))
		}
		return entries
	case wire.MultipleChoice, wire.SingleChoice:
		chosen := chosenOptions(node)
		if field.NearestType() == wire.SingleChoice && len(chosen) == 1 {
			return chosen[0]
		}
		return chosen
	case wire.Consent:
		return slices.Contains(node.leaves(), "True")
	default:
		// A date stays a timestamp: it can be a day off the one that was picked, and only the time shows which way.
		return strings.Join(node.leaves(), "\n")
	}
}

func chosenOptions(node answer) []string {
	chosen := []string{}
	for _, old := range node.entries {
		for _, key := range slices.Sorted(maps.Keys(old)) {
			if value := old[key].value; key == "value" {
				chosen = append(chosen, value)
			} else if value == "True" {
				chosen = append(chosen, key)
			}
		}
	}
	return chosen
}

// takeIdentity removes the identity from a report's answers, and words it by label.
func (im *importer) takeIdentity(s *schema, answers entry) (identity map[string]string, guarded bool) {
	identity = map[string]string{}
	var group questionnaire.Field
	if i := slices.IndexFunc(s.fields, questionnaire.Field.IsIdentity); i >= 0 {
		group = s.fields[i]
	}
	for _, key := range slices.Sorted(maps.Keys(answers)) {
		known := slices.ContainsFunc(s.fields, func(f questionnaire.Field) bool { return f.ID == key })
		// Releases disagree on the identity's id. A group that no question claims is not shown to all.
		if key == group.ID || key == "whistleblower_identity" || (!known && answers[key].isGrouped()) {
			guarded = guarded || group.ID == "" || isGuarded(group)
			im.wordIdentity(identity, "", group, answers[key])
			delete(answers, key)
		}
	}
	return identity, guarded
}

func (im *importer) wordIdentity(into map[string]string, label string, field questionnaire.Field, node answer) {
	if node.isGrouped() {
		for _, old := range node.entries {
			for _, key := range slices.Sorted(maps.Keys(old)) {
				child := questionnaire.Field{ID: key}
				if i := slices.IndexFunc(field.Children, func(f questionnaire.Field) bool { return f.ID == key }); i >= 0 {
					child = field.Children[i]
				}
				im.wordIdentity(into, im.mainLabel(child), child, old[key])
			}
		}
		return
	}
	values := node.leaves()
	if len(field.Options) > 0 {
		values = chosenOptions(node)
		for _, option := range field.Options {
			if i := slices.Index(values, option.ID); i >= 0 {
				values[i] = im.mainLabel(option)
			}
		}
	}
	into[label] = strings.TrimSpace(fmt.Sprint(into[label], "\n", strings.Join(values, "\n")))
}
