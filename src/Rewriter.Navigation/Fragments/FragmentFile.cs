using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;
using Rewriter.Diagnostics;
using Rewriter.Navigation.Querying;
using Rewriter.Text;
using Rewriter.Workloads;

namespace Rewriter.Navigation.Fragments;

/// <summary>
/// A fragment on disk: its first part as a plain XML document, then one processing instruction that holds all the rest as JSON
/// and ends in a checksum of the file. Any XML tool can therefore use the file as the partial document that it is.
/// </summary>
internal static class FragmentFile
{
    private const int Version = 1;
    private const int ChecksumLength = 64;

    private static ReadOnlySpan<byte> Opening => "<?rewriter-fragment "u8;

    private static ReadOnlySpan<byte> Closing => "?>\n"u8;

    /// <summary>Writes a fragment, filling any holes from <paramref name="source"/> on the way. Gives the number of bytes.</summary>
    public static long Write(Fragment fragment, Stream output, IDocumentSource? source = null, CancellationToken cancellation = default)
    {
        using var summed = new SummingStream(output);
        summed.Write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"u8);
        var rows = WriteDocument(fragment.Parts[0], summed, source, cancellation);
        summed.Write([(byte)'\n', .. Opening]);

        // The default encoder escapes '>', so nothing inside can end the instruction.
        using (var json = new Utf8JsonWriter(summed))
        {
            WriteRecord(json, fragment, rows, cancellation);
        }

        summed.Write(" "u8);
        summed.Write([.. Encoding.ASCII.GetBytes(summed.Checksum), .. Closing]);
        summed.Flush();
        return summed.Length;
    }

    public static Fragment Read(string file)
    {
        try
        {
            return Read(BinaryFile.Unpacked(File.ReadAllBytes(file)), file);
        }
        catch (InvalidDataException error)
        {
            throw Refusal(file, "is damaged", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RewriterException(
                "unreadable-file",
                new(file),
                $"The fragment cannot be read: {error.Message}",
                "Name a file that 'generate --fragment' wrote.",
                cause: error
            );
        }
    }

    public static Fragment Read(byte[] bytes, string file)
    {
        // None is ever written, so any came from a change of line endings, which a parser undoes as well.
        bytes = bytes.AsSpan().Contains((byte)'\r') ? Array.FindAll(bytes, one => one != '\r') : bytes;
        var start = bytes.AsSpan().LastIndexOf(Opening);
        var end = bytes.AsSpan().LastIndexOf(Closing[..2]) - ChecksumLength;
        if (start < 0 || end < start + Opening.Length)
        {
            throw Refusal(file, "is cut off, or was generated without --fragment");
        }

        try
        {
            if (Encoding.ASCII.GetString(bytes, end, ChecksumLength) != Convert.ToHexStringLower(SHA256.HashData(bytes.AsSpan(0, end))))
            {
                throw Refusal(file, "was altered after it was written");
            }

            using var record = JsonDocument.Parse(bytes.AsMemory((start + Opening.Length)..end));
            return record.RootElement.GetProperty("version").GetInt32() is var version and not Version
                ? throw Refusal(file, $"has version {version}, and this program reads version {Version}")
                : ReadRecord(record.RootElement, new MemoryStream(bytes, 0, start));
        }
        catch (Exception error)
            when (error is JsonException or XmlException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw Refusal(file, "is damaged", error);
        }
    }

    private static RewriterException Refusal(string file, string why, Exception? cause = null) =>
        new("bad-fragment", new(file), $"The fragment {why}.", "Generate it again, with --fragment.", cause: cause);

    // Gives the stamps, each with the number of its element in document order.
    private static List<(long Element, string Stamp)> WriteDocument(
        FragmentPart part,
        Stream output,
        IDocumentSource? source,
        CancellationToken cancellation
    )
    {
        var (rows, count) = (new List<(long, string)>(), 0L);
        using var xml = XmlWriter.Create(output, NodeXml.Settings);
        TreeEvents.Write(TreeEvents.Of(part.Nodes, source, cancellation).Select(Note), xml);
        return rows;

        OpenNode? Note(OpenNode? node)
        {
            count += node is OpenElement ? 1 : 0;
            if (node is OpenElement { Origin: RowStamp stamp })
            {
                rows.Add((count, stamp.ToString()));
            }

            return node;
        }
    }

    private static void WriteRecord(
        Utf8JsonWriter json,
        Fragment fragment,
        List<(long Element, string Stamp)> rows,
        CancellationToken cancellation
    )
    {
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteString("release", fragment.Origin.Release);
        json.WriteString("mapping", fragment.Origin.Mapping);
        json.WriteString("parameters", fragment.Origin.Parameters);
        json.WritePropertyName("columns");
        json.WriteRawValue(fragment.Origin.Columns ?? "null");
        json.WriteStartArray("parts");
        foreach (var (index, part) in fragment.Parts.Index())
        {
            json.WriteStartObject();
            json.WriteString("read", part.Read.UtcDateTime);
            json.WriteBoolean("partial", part.Purpose.IsPartial);
            json.WritePropertyName("workload");
            new JsonArray([.. part.Purpose.Files.Select(file => new JsonObject { ["name"] = file.Name, ["text"] = file.Text })]).WriteTo(
                json
            );
            json.WritePropertyName("queries");
            new JsonArray([.. part.Purpose.Queries.Select(query => JsonValue.Create(query))]).WriteTo(json);
            if (index > 0)
            {
                using var document = new MemoryStream();
                rows = WriteDocument(part, document, null, cancellation);
                json.WriteString("document", document.GetBuffer().AsSpan(0, (int)document.Length));
            }

            json.WriteStartObject("rows");
            foreach (var (element, stamp) in rows)
            {
                json.WriteString($"{element}", stamp);
                if (json.BytesPending > 1 << 16)
                {
                    json.Flush();
                }
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static Fragment ReadRecord(JsonElement record, Stream first) =>
        new(
            new(Text(record, "mapping"), Text(record, "parameters"), Text(record, "release"), Columns(record.GetProperty("columns"))),
            [.. record.GetProperty("parts").EnumerateArray().Select((part, index) => ReadPart(part, index == 0 ? first : null))]
        );

    private static FragmentPart ReadPart(JsonElement part, Stream? document)
    {
        var purpose = new Purpose(
            [.. part.GetProperty("workload").EnumerateArray().Select(file => new WorkloadFile(Text(file, "name"), Text(file, "text")))],
            [.. part.GetProperty("queries").EnumerateArray().Select(query => query.ToString())]
        )
        {
            IsPartial = part.GetProperty("partial").GetBoolean(),
        };
        var stamps = part.GetProperty("rows")
            .EnumerateObject()
            .ToDictionary(row => XmlConvert.ToInt64(row.Name), row => RowStamp.Parse(row.Value.ToString()));
        var count = 0L;
        using var xml = document is null ? XmlReader.Create(new StringReader(Text(part, "document"))) : XmlReader.Create(document);
        var events = TreeEvents
            .Read(xml)
            .Select(node =>
                node is OpenElement element && stamps.TryGetValue(++count, out var stamp) ? element with { Origin = stamp } : node
            );
        return new(purpose, part.GetProperty("read").GetDateTimeOffset(), TreeEvents.ToTrees(events));
    }

    private static string? Columns(JsonElement columns) => columns.ValueKind == JsonValueKind.Null ? null : columns.GetRawText();

    private static string Text(JsonElement owner, string key) => owner.GetProperty(key).ToString();
}
