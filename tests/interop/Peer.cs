// "send" publishes schemas and a document for each serializer. "echo" reads what came back, and writes it again.
// Mono has no DateOnly or TimeOnly, and its XmlSerializer has no TimeSpan.
using System;
using System.Collections.Generic;
using System.Data;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;
using System.Xml;
using System.Xml.Schema;
using System.Xml.Serialization;

[CollectionDataContract(Namespace = "urn:names", ItemName = "Name")]
public class Names : List<string> { }

[CollectionDataContract(Namespace = "urn:names", ItemName = "Entry", KeyName = "Page", ValueName = "Who")]
public class Index : Dictionary<ushort, Names> { }

[DataContract(Namespace = "urn:post")]
public enum Match { [EnumMember(Value = "20")] Full, [EnumMember(Value = "1")] Part = 2, [EnumMember(Value = "2")] None = 1 }

[DataContract(Namespace = "urn:post")]
public class Report {
  [DataMember] public DataTable Rows;

  public static Report Sample() {
    var rows = new DataTable("Lamp");
    rows.Columns.Add("Watts", typeof(int));
    rows.Rows.Add(40);
    return new Report { Rows = rows };
  }
}

[DataContract(Namespace = "urn:post")]
public class Parcel {
  [DataMember] public Match[] Matches;
  [DataMember] public char Letter;
  [DataMember] public char[] Letters;
  [DataMember] public sbyte Tiny;
  [DataMember] public List<byte> Small;
  [DataMember] public short[] Shorts;
  [DataMember] public ushort Port;
  [DataMember] public Dictionary<string, uint> Counts;
  [DataMember] public List<ulong?> Large;
  [DataMember] public List<TimeSpan> Waits;
  [DataMember] public Uri[] Links;
  [DataMember] public XmlQualifiedName Code;
  [DataMember] public Index Index;
  [DataMember] public DateTime[] Dates;
  [DataMember] public DateTimeOffset Stamp;

  public static Parcel Sample(bool json) => new Parcel {
    Matches = new[] { Match.Full, Match.Part, Match.None },
    Letter = '7', Letters = new[] { 'a', ' ' }, Tiny = -128, Small = new List<byte> { 255 }, Shorts = new short[] { -5 },
    Port = 65535, Counts = new Dictionary<string, uint> { { "a", uint.MaxValue } },
    Large = new List<ulong?> { ulong.MaxValue, null }, Waits = new List<TimeSpan> { TimeSpan.FromTicks(-918000000001) },
    Links = new[] { new Uri("urn:a") }, Code = new XmlQualifiedName("Busy", "urn:codes"),
    Index = new Index { { 1, new Names { "a", null } } },
    Dates = new[] { DateTimeKind.Utc, DateTimeKind.Local, DateTimeKind.Unspecified }
      .Select(kind => new DateTime(2020, 6, 1, 0, 0, 0, kind).AddTicks(json ? 1230000 : 1234567)).ToArray(),
    Stamp = new DateTimeOffset(2020, 6, 1, 0, 0, 0, TimeSpan.FromHours(-8)),
  };
}

[XmlType(Namespace = "urn:shop")]
public class Cost {
  [XmlText] public decimal Amount;
  [XmlAttribute(Form = XmlSchemaForm.Qualified)] public string Unit;
}

[XmlRoot(Namespace = "urn:shop"), XmlType(Namespace = "urn:shop")]
public class Order {
  [XmlAttribute] public uint Id;
  [XmlAnyAttribute] public XmlAttribute[] More;
  public Cost Cost;
  public char Grade;
  public Guid Key;
  public DateTime Placed;
  [XmlElement(DataType = "date")] public DateTime Due;
  public string Absent;
  [XmlElement(Form = XmlSchemaForm.Unqualified)] public string Bare;
  [XmlElement(Namespace = "urn:other")] public string Foreign;
  public string[] Words;
  [XmlElement("Tag")] public string[] Tags;
  [XmlElement("Card", typeof(long)), XmlElement("Cash", typeof(Cost))] public object Payment;
  [XmlElement("Step", typeof(int)), XmlElement("Note", typeof(string))] public object[] Steps;
  public XmlElement Raw;

  public static Order Sample() {
    var xml = new XmlDocument();
    xml.LoadXml("<any xmlns='urn:raw' xmlns:m='urn:more' m:flag='1'>one<b>two</b>three</any>");
    return new Order {
      Id = uint.MaxValue, More = new[] { xml.DocumentElement.Attributes["m:flag"] }, Cost = new Cost { Amount = 1.50m, Unit = "kr" },
      Grade = 'A', Placed = new DateTime(2020, 6, 1).AddTicks(1234567), Due = new DateTime(2020, 7, 1), Bare = "b", Foreign = "f",
      Words = new[] { "a", null }, Tags = new[] { "x", "y" }, Payment = new Cost(), Steps = new object[] { 1, "two", 3 },
      Raw = (XmlElement)xml.DocumentElement.ChildNodes[1],
    };
  }
}

static class Peer {
  static readonly XmlSerializer Plain = new XmlSerializer(typeof(Order));

  static XmlObjectSerializer Contract(string format) =>
    format == "json"
      ? (XmlObjectSerializer)new DataContractJsonSerializer(typeof(Parcel))
      : new DataContractSerializer(format == "table" ? typeof(Report) : typeof(Parcel));

  static void Write(string format, string end, object value) {
    using (var output = File.Create(format + end)) {
      if (value is Order) Plain.Serialize(output, value);
      else Contract(format).WriteObject(output, value);
    }
  }

  static void Publish(string name, IEnumerable<XmlSchema> schemas) {
    var count = 0;
    foreach (var schema in schemas.Where(one => one.TargetNamespace != XmlSchema.Namespace))
      using (var output = File.Create(name + ++count + ".xsd")) schema.Write(output);
  }

  static void Main(string[] arguments) {
    foreach (var format in new[] { "xml", "json", "xml-serializer", "table" }) {
      var plain = format == "xml-serializer";
      if (arguments[0] == "send") Write(format, ".sent", plain ? (object)Order.Sample() : format == "table" ? (object)Report.Sample() : Parcel.Sample(format == "json"));
      else
        using (var input = File.OpenRead(format + ".ours"))
          Write(format, ".echoed", plain ? Plain.Deserialize(input) : Contract(format).ReadObject(input));
    }
    foreach (var type in new[] { typeof(Parcel), typeof(Report) }) {
      var contracts = new XsdDataContractExporter();
      contracts.Export(type);
      Publish(type.Name, contracts.Schemas.Schemas().Cast<XmlSchema>());
    }
    var schemas = new XmlSchemas();
    new XmlSchemaExporter(schemas).ExportTypeMapping(new XmlReflectionImporter().ImportTypeMapping(typeof(Order)));
    Publish("Order", schemas);
  }
}
