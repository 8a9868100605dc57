using System.Text.Encodings.Web;
using System.Text.Json;

namespace Rewriter.Navigation.Querying;

/// <summary>Writes an answer as JSON, as its items come. Nothing is written of one that fails before it has filled a buffer.</summary>
internal sealed class JsonAnswer : AnswerSink
{
    // The writer refuses a long string, and holds all that is not flushed.
    private const int Segment = 1 << 16;

    private readonly Utf8JsonWriter json;

    public JsonAnswer(Stream output)
    {
        json = new(output, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteStartArray("items");
    }

    public override void Begin(string type)
    {
        json.WriteStartObject();
        json.WriteString("type", type);
        json.WritePropertyName("value");
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        for (var start = 0; start < buffer.Length; start += Segment)
        {
            json.WriteStringValueSegment(buffer.Slice(start, Math.Min(Segment, buffer.Length - start)), isFinalSegment: false);
            if (json.BytesPending > Segment)
            {
                json.Flush();
            }
        }
    }

    public override void Finish(QueryAnswer answer)
    {
        base.Finish(answer);
        json.WriteEndArray();
        json.WriteStartObject("stats");
        json.WriteNumber("statements", answer.Statistics.Statements);
        json.WriteNumber("rows", answer.Statistics.Rows);
        json.WriteEndObject();
        if (answer.AsOf is { } moment)
        {
            json.WriteString("asOf", moment.UtcDateTime);
        }

        if (answer.Warnings.Count > 0)
        {
            json.WritePropertyName("warnings");
            JsonSerializer.Serialize(json, answer.Warnings, JsonSerializerOptions.Web);
        }

        json.WriteEndObject();
        json.Flush();
    }

    protected override void End()
    {
        json.WriteStringValueSegment(ReadOnlySpan<byte>.Empty, isFinalSegment: true);
        json.WriteEndObject();
    }

    protected override void Dispose(bool disposing)
    {
        json.Reset();
        json.Dispose();
        base.Dispose(disposing);
    }
}
