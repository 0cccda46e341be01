package api

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/validation"

	"letterlock/internal/fault"
)

// Limits on a JSON body. A value is an object, a list, or anything in one.
const (
	maxDepth = 64
	// maxStrangersValues has room for a report with the most files and recipients.
	maxStrangersValues = 2000
	maxValues          = 200_000
)

var errTooDeep = fault.New(fault.Invalid, "invalid", "The body nests more than %d levels deep.", maxDepth)

// checkShape stops at the first place where JSON departs from its schema or passes a limit, and keeps none of it.
// huma builds the whole value and then an error for each fault in it, so two bytes of a list could cost it hundreds.
func checkShape(text []byte, registry huma.Registry, schema *huma.Schema, mostValues int) error {
	c := shapeChecker{tokens: json.NewDecoder(bytes.NewReader(text)), registry: registry, path: huma.NewPathBuffer(nil, 0), mostValues: mostValues}
	c.path.Push("body")
	err := c.value(schema, false, 1)
	if err != nil && !json.Valid(text) {
		return errBodyCutShort
	}
	return err
}

type shapeChecker struct {
	tokens             *json.Decoder
	registry           huma.Registry
	path               *huma.PathBuffer
	result             huma.ValidateResult
	values, mostValues int
}

func (c *shapeChecker) value(schema *huma.Schema, optional bool, depth int) error {
	if c.values++; c.values > c.mostValues {
		return fault.New(fault.Invalid, "invalid", "The body has more than %d values.", c.mostValues)
	}
	if depth > maxDepth {
		return errTooDeep
	}
	token, err := c.tokens.Token()
	if err != nil {
		return errBodyCutShort
	}
	if schema.Ref != "" {
		schema = c.registry.SchemaFromRef(schema.Ref)
	}
	switch {
	case token == json.Delim('{') && schema.Type == huma.TypeObject:
		return c.object(schema, depth)
	case token == json.Delim('[') && schema.Type == huma.TypeArray:
		return c.list(schema, depth)
	case token == nil && optional:
		return nil
	}
	// A bracket in the wrong place is a value of no type, which every schema with a type refuses.
	huma.Validate(c.registry, schema, c.path, huma.ModeWriteToServer, token, &c.result)
	return c.firstFault()
}

func (c *shapeChecker) object(schema *huma.Schema, depth int) error {
	missing := slices.Clone(schema.Required)
	for c.tokens.More() {
		key, err := c.tokens.Token()
		if err != nil {
			return errBodyCutShort
		}
		name, property := propertyOf(schema, key.(string))
		optional := property != nil && !slices.Contains(schema.Required, name)
		if property == nil {
			if property, _ = schema.AdditionalProperties.(*huma.Schema); property == nil {
				return c.refuse("%s", validation.MsgUnexpectedProperty)
			}
		}
		missing = slices.DeleteFunc(missing, func(required string) bool { return required == name })
		c.path.Push(name)
		if err := c.value(property, optional, depth+1); err != nil {
			return err
		}
		c.path.Pop()
	}
	if len(missing) > 0 {
		return c.refuse(validation.MsgExpectedRequiredProperty, missing[0])
	}
	return c.leave()
}

// propertyOf ignores letter case, as huma and encoding/json do. It returns the schema's own spelling, or "*" if there is none.
func propertyOf(schema *huma.Schema, key string) (string, *huma.Schema) {
	for name, property := range schema.Properties {
		if strings.EqualFold(name, key) {
			return name, property
		}
	}
	return "*", nil
}

func (c *shapeChecker) list(schema *huma.Schema, depth int) error {
	for count := 1; c.tokens.More(); count++ {
		if schema.MaxItems != nil && count > *schema.MaxItems {
			return c.refuse(validation.MsgExpectedMaxItems, *schema.MaxItems)
		}
		c.path.PushIndex(count - 1)
		if err := c.value(schema.Items, false, depth+1); err != nil {
			return err
		}
		c.path.Pop()
	}
	return c.leave()
}

// leave reads the bracket that closes an object or a list.
func (c *shapeChecker) leave() error {
	if _, err := c.tokens.Token(); err != nil {
		return errBodyCutShort
	}
	return nil
}

func (c *shapeChecker) refuse(format string, args ...any) error {
	c.result.Addf(c.path, nil, format, args...)
	return c.firstFault()
}

func (c *shapeChecker) firstFault() error {
	if len(c.result.Errors) == 0 {
		return nil
	}
	return invalidValue(c.result.Errors)
}
